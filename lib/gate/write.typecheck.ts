// This file is never run. `npm run typecheck` fails if a write without a target ever compiles.
import { z } from "zod";
import { defineWrite } from "./write";

export const withoutTarget = defineWrite({
  summary: "A mistake",
  method: "POST",
  path: "/clusters/{cluster}/mistake",
  permission: { on: "cluster", action: "patchConfigs" },
  input: z.object({ cluster: z.string() }),
  output: z.object({}),
  details: () => ({}),
  // @ts-expect-error -- There is something to apply, and no `target`.
  prepare: () => Promise.resolve({ preview: {}, apply: () => Promise.resolve({}) }),
});
