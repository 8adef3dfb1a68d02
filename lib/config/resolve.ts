import { nearestWord } from "@/lib/text/suggest";
import { foldKey } from "./entry";
import { SCHEMA } from "./schema";
import type { Setting } from "./setting";

const MAX_INDEX_DIGITS = 4;

export type Resolution =
  | { setting: Setting; path: string[] }
  /** `known` is the part of the path that exists, and `choices` what may follow it. */
  | { known: string[]; unknown: string; choices: string[]; suggestion: string | undefined };

/** Finds a path in the schema, and gives it back in the schema's own spelling. */
export function resolvePath(written: readonly string[]): Resolution {
  let setting: Setting = SCHEMA;
  const path: string[] = [];
  for (const key of written) {
    if (setting.kind === "records" && /^\d+$/.test(key) && key.length <= MAX_INDEX_DIGITS) {
      path.push(String(Number(key)));
      setting = setting.item;
      continue;
    }
    const fields: [string, Setting][] = setting.kind === "section" ? Object.entries(setting.fields) : [];
    const field = fields.find(([name]) => foldKey(name) === foldKey(key));
    if (!field) {
      const choices = fields.map(([name]) => name);
      return { known: path, unknown: key, choices, suggestion: nearestWord(key, choices) };
    }
    path.push(field[0]);
    setting = field[1];
  }
  return { setting, path };
}
