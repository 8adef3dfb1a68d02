import { type Entry, type Findings, isUnder } from "./entry";
import { translate } from "./older-layouts";
import { type Resolution, resolvePath } from "./resolve";
import { type Config, SCHEMA } from "./schema";
import type { Setting } from "./setting";

/** A mistyped key here could leave the console open, or a password on the wire in clear. */
const STRICT = ["login", "business", "enterprise", "kafka.tls", "kafka.sasl", "kafka.schemaRegistry.tls"];

/** Later entries beat earlier ones. */
export function assemble(entries: readonly Entry[], findings: Findings): Config {
  const chosen = new Map<string, Entry>();
  for (const written of entries) {
    const entry = translate(written, findings);
    if (!entry) continue;
    const found = resolvePath(entry.path);
    if (!("setting" in found)) reportUnknown(entry, found, findings);
    else if (entry.value.length === 0) continue;
    else if (found.setting.kind === "list" || (found.setting.kind === "value" && !Array.isArray(entry.value))) {
      chosen.set(found.path.join("."), entry);
    } else findings.errors.push(`${entry.origin}: ${found.path.join(".")} must be ${shapeOf(found.setting)}`);
  }
  return build(SCHEMA, [], chosen, findings) as Config;
}

function shapeOf(setting: Setting): string {
  if (setting.kind === "section") return `a section with keys among ${Object.keys(setting.fields).join(", ")}`;
  if (setting.kind === "records") return `a list, each item ${shapeOf(setting.item)}`;
  return setting.kind === "list" ? "a list of plain values" : "one value; put it in quotes if it starts with [ or {";
}

function reportUnknown(entry: Entry, found: Exclude<Resolution, { setting: Setting }>, findings: Findings): void {
  const { known, unknown, choices, suggestion } = found;
  const parent = resolvePath(known);
  if ("setting" in parent && parent.setting.kind !== "section") {
    findings.errors.push(`${entry.origin}: ${known.join(".")} must be ${shapeOf(parent.setting)}`);
    return;
  }
  const rest = entry.path.slice(known.length + 1);
  const meant = suggestion ? [...known, suggestion, ...rest] : undefined;
  // `logn.oidc.enabled`, or `oidc.enabled` indented too little, is a login setting gone astray.
  const astray = STRICT.map((prefix) => [...prefix.split("."), unknown, ...rest])
    .concat([["kafka", unknown, ...rest], [unknown, ...rest], meant ?? []])
    .map(resolvePath)
    .flatMap((candidate) => ("setting" in candidate && rest.length > 0 ? [candidate.path] : []))
    .find(isStrict);
  const hint = astray ?? (suggestion && [...known, suggestion]);
  const strict = isStrict(entry.path) || astray !== undefined;
  const advice = hint ? `; did you mean ${hint.join(".")}?` : strict ? `; known here: ${choices.join(", ")}` : "";
  const message = `unknown setting ${[...known, unknown].join(".")}${advice}`;
  const messages = strict || entry.origin.startsWith("--") ? findings.errors : findings.warnings;
  if (!messages.some((earlier) => earlier.endsWith(message))) messages.push(`${entry.origin}: ${message}`);
}

function isStrict(path: readonly string[]): boolean {
  return STRICT.some((prefix) => isUnder(path, prefix));
}

function build(setting: Setting, path: string[], chosen: ReadonlyMap<string, Entry>, findings: Findings): unknown {
  const name = path.join(".");
  if (setting.kind === "section") {
    const fields = Object.entries(setting.fields);
    return Object.fromEntries(fields.map(([key, field]) => [key, build(field, [...path, key], chosen, findings)]));
  }
  if (setting.kind === "records") {
    const keys = [...chosen.keys()].filter((key) => key.startsWith(`${name}.`));
    const indexes = [...new Set(keys.map((key) => Number(key.split(".")[path.length])))].sort((a, b) => a - b);
    return indexes.map((index) => build(setting.item, [...path, String(index)], chosen, findings));
  }
  const fallback = setting.kind === "list" ? [] : setting.fallback;
  const entry = chosen.get(name);
  if (!entry) return fallback;
  try {
    if (setting.kind === "value") return setting.parse(String(entry.value));
    const items = [entry.value].flat().flatMap((text) => text.split(/[\s,]+/));
    return items.filter(Boolean).map((item) => setting.parse(item));
  } catch (error) {
    findings.errors.push(`${entry.origin}: ${name} ${(error as Error).message}`);
    return fallback;
  }
}
