import { type Action, CATALOGUE } from "../actions";
import type { Place } from "../diagnostic";
import { isAtAnyDepth, parseMaskedField } from "../masks";
import type { RecordCondition, RecordPath, RecordRule } from "../record-rules";
import type { Permission } from "../role";
import { quote } from "../vocabulary";
import type { Report } from "./report";
import { readSelectors } from "./selectors";
import type { YamlEntry, YamlNode } from "./tree";

const MAX_CONDITIONS = 32;
const MAX_PATH_STEPS = 32;
const EXAMPLE = "{ headers.tenant: [acme] }";

/** Reads a permission's `records`. `tree` is undefined if it has none. */
export function readRecordRule(
  tree: YamlNode | undefined,
  { resource, actions }: Pick<Permission, "resource" | "actions">,
  report: Report,
): RecordRule | undefined {
  if (!tree) return undefined;
  const { place } = tree;
  if (resource !== "topics") return report.error(place, `Only topics have records. Remove "records" from ${resource}.`);
  checkActions(actions, place, report);
  if (tree.kind !== "map" || tree.entries.size === 0) {
    return report.error(place, `"records" must map at least one path to a list of values, such as ${EXAMPLE}.`);
  }
  if (tree.entries.size > MAX_CONDITIONS) return report.error(place, `"records" may have ${MAX_CONDITIONS} paths.`);
  return { conditions: [...tree.entries].flatMap(([path, entry]) => readCondition(path, entry, report) ?? []), place };
}

function checkActions(actions: ReadonlySet<Action>, place: Place, report: Report): void {
  const viewing: readonly Action[] = CATALOGUE.topics.view;
  const others = [...actions].filter((action) => !viewing.includes(action));
  if (others.length > 0) {
    report.error(
      place,
      `"records" narrows only viewMessages, but this permission also grants ${others.join(", ")}, which would ` +
        'apply to the whole topic. Move the actions outside "view" to another permission.',
    );
  } else if (!actions.has("viewMessages")) {
    report.warning(place, '"records" narrows only viewMessages, which this permission does not grant.');
  }
}

function readCondition(text: string, { keyPlace, value }: YamlEntry, report: Report): RecordCondition | undefined {
  const path = readPath(text, keyPlace, report);
  const values = readSelectors(value, { key: text, namesTopics: false }, report);
  if (value.kind === "list" && value.items.length === 0) {
    report.warning(value.place, `With no values for ${quote(text)}, this rule admits no record.`);
  }
  return path && values && { path, values };
}

function readPath(text: string, place: Place, report: Report): RecordPath | undefined {
  const path = parseMaskedField(text);
  if (!path || path.steps.length > MAX_PATH_STEPS) {
    const form = `It starts with key, value or headers and has up to ${MAX_PATH_STEPS} steps, as in value.items[*].region.`;
    return report.error(place, `${quote(text)} is not a field's path. ${form}`);
  }
  const { part, steps } = path;
  // Each further `..` would multiply the work on a deeply nested record.
  if (steps.filter(isAtAnyDepth).length > 1) return report.error(place, `${quote(text)} may have ".." only once.`);
  if (part !== "headers") return { text, part, steps };
  if (steps.length === 0 || !steps.every((step) => typeof step === "string")) {
    return report.error(place, `${quote(text)} must name one header, as in headers.tenant.`);
  }
  // Header names often contain dots, so `headers.app.tenant` is the header `app.tenant`.
  return { text, part, steps: [steps.join(".")] };
}
