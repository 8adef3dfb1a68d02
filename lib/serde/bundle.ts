import { createHash } from "node:crypto";
import type { SchemaBundle, SchemaFormat } from "./plan";

export function bundleOf(format: SchemaFormat, sources: SchemaBundle["sources"]): SchemaBundle {
  const digest = createHash("sha256")
    .update(JSON.stringify([format, sources]))
    .digest("base64");
  return { format, digest, sources };
}

export function charactersOf({ sources }: Pick<SchemaBundle, "sources">): number {
  return sources.reduce((sum, { text }) => sum + text.length, 0);
}
