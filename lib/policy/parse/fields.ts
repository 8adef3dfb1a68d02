import { INSTANT_RULE, parseInstant } from "@/lib/text/instant";
import { nearestWord } from "@/lib/text/suggest";
import type { Place } from "../diagnostic";
import { findWord, quote, unknownWord } from "../vocabulary";
import type { Report } from "./report";
import type { YamlNode } from "./tree";

export interface Text {
  text: string;
  place: Place;
}

interface Shape<Key extends string> {
  /** What to call the mapping in error messages, with its article: "a role". */
  what: string;
  required: readonly Key[];
  optional?: readonly Key[];
  /** Keys that people put here by mistake, and where they belong. */
  elsewhere?: { keys: readonly string[]; where: string };
}

// Each function below reads one YAML value, `tree`. It adds any problem to `report`, and returns undefined if the value
// is unusable. If `tree` is undefined, the function reports nothing: either the key is optional, or `readFields` has
// already reported the key as missing.

export function readFields<Key extends string>(
  tree: YamlNode,
  { what, required, optional = [], elsewhere }: Shape<Key>,
  report: Report,
): Partial<Record<Key, YamlNode>> | undefined {
  if (tree.kind !== "map") return report.error(tree.place, `Expected ${what}, with the keys: ${required.join(", ")}.`);
  const keys = [...required, ...optional];
  const fields: Partial<Record<Key, YamlNode>> = {};
  const misspelt = new Set<string | undefined>();
  for (const [key, { keyPlace, value }] of tree.entries) {
    if (keys.includes(key as Key)) {
      fields[key as Key] = value;
    } else if (elsewhere?.keys.includes(key)) {
      report.error(keyPlace, `${quote(key)} belongs in ${elsewhere.where}.`);
    } else {
      report.error(keyPlace, unknownWord("key", key, keys));
      misspelt.add(nearestWord(key, keys));
    }
  }
  for (const key of required) {
    if (!fields[key] && !misspelt.has(key)) report.error(tree.place, `The key "${key}" is missing from ${what}.`);
  }
  return fields;
}

/** Whether this is a mapping with at least one of these keys, and no others. */
export function hasOnlyKeys(tree: YamlNode, keys: readonly string[]): boolean {
  return tree.kind === "map" && tree.entries.size > 0 && [...tree.entries.keys()].every((key) => keys.includes(key));
}

export function readList(tree: YamlNode | undefined, key: string, report: Report): YamlNode[] | undefined {
  if (!tree) return undefined;
  if (tree.kind === "list") return tree.items;
  if (tree.kind === "map") return report.error(tree.place, `"${key}" must be a list. Begin each entry with "- ".`);
  if (tree.kind === "nothing" || /^(?:~|null)$/i.test(tree.text)) {
    return report.error(tree.place, `"${key}" has no value. List its entries, or write [] for none.`);
  }
  return report.error(tree.place, `"${key}" must be a list, such as [${quote(tree.text)}].`);
}

/** The entries of a top-level list, such as `masks`, from every document that has it. */
export function readSection(documents: readonly YamlNode[], key: string, report: Report): YamlNode[] {
  return documents.flatMap((document) => {
    if (document.kind !== "map") return [];
    return readList(document.entries.get(key)?.value, key, report) ?? [];
  });
}

export function readText(tree: YamlNode | undefined, what: string, report: Report): Text | undefined {
  if (!tree) return undefined;
  if (tree.kind === "list" || tree.kind === "map") {
    return report.error(tree.place, `Expected text for ${what}, not a ${tree.kind === "map" ? "mapping" : "list"}.`);
  }
  if (tree.kind === "nothing" || tree.text === "") return report.error(tree.place, `There is no value for ${what}.`);
  // A name pasted from a document may carry curly quotes or invisible characters. Such a name looks right but matches
  // nothing. In `excludes`, it would fail to exclude its topic or group, and so grant too much.
  if (/^[‘’“”„]|[\u200B\u2060\uFEFF]|^\u00A0|\u00A0$/.test(tree.text)) {
    return report.error(tree.place, `${quote(tree.text)} holds curly quotes or an invisible character. Type it anew.`);
  }
  if (tree.text !== tree.text.trim()) {
    report.warning(tree.place, `${quote(tree.text)} begins or ends with white space, which counts as part of it.`);
  }
  return tree;
}

/** Reads a value that must be one of `words`, in any letter case. */
export function readWord<Word extends string>(
  tree: YamlNode | undefined,
  what: string,
  words: readonly Word[],
  report: Report,
): Word | undefined {
  const typed = readText(tree, `the ${what}`, report);
  return typed && (findWord(typed.text, words) ?? report.error(typed.place, unknownWord(what, typed.text, words)));
}

/** Reads a date or time, and returns it in epoch milliseconds. */
export function readInstant(tree: YamlNode | undefined, key: string, report: Report): number | undefined {
  const written = readText(tree, `"${key}"`, report);
  if (!written) return undefined;
  const { text, place } = written;
  return parseInstant(text) ?? report.error(place, `"${key}" must be ${INSTANT_RULE}, not ${quote(text)}.`);
}

/** Renders any YAML value as text, for descriptions and metadata, which are only displayed. */
export function flatten(tree: YamlNode): string {
  if (tree.kind === "list") return tree.items.map(flatten).join(", ");
  if (tree.kind === "map") return [...tree.entries].map(([key, { value }]) => `${key}: ${flatten(value)}`).join(", ");
  return tree.kind === "text" ? tree.text.trim() : "";
}
