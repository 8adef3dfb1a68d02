import { RECORD_PARTS } from "../masks";
import type { FieldValue, SampleRecord } from "../record-rules";
import { readFields } from "./fields";
import type { Report } from "./report";
import type { YamlNode } from "./tree";

const RECORD = { what: "a record", required: [], optional: RECORD_PARTS } as const;

/** Reads the `record` of a policy test. */
export function readSampleRecord(tree: YamlNode, report: Report): SampleRecord | undefined {
  if (tree.kind !== "map") {
    return report.error(tree.place, 'Write "record" as a mapping, such as { headers: { tenant: acme } }.');
  }
  const { key, value, headers } = readFields(tree, RECORD, report) ?? {};
  for (const payload of [key, value]) {
    // Such a text has no fields, so a test that expects "denied" would pass whatever the rules say.
    if (payload?.kind === "text" && /^\s*[{[]/.test(payload.text)) {
      report.error(
        payload.place,
        "This is read as plain text, which has no fields. Write JSON without quotes around it.",
      );
    }
  }
  return {
    key: key && fieldValueOf(key),
    value: value && fieldValueOf(value),
    headers: headers && readHeaders(headers, report),
  };
}

/** A list of values stands for a header that is repeated. */
function readHeaders(tree: YamlNode, report: Report): FieldValue | undefined {
  if (tree.kind !== "map") return report.error(tree.place, 'Write "headers" as a mapping, such as { tenant: acme }.');
  const members = [...tree.entries].flatMap(([name, { value }]) =>
    (value.kind === "list" ? value.items : [value]).map((item) => {
      if (item.kind === "list" || item.kind === "map") report.error(item.place, "A header's value must be text.");
      return { name, value: fieldValueOf(item) };
    }),
  );
  return { members };
}

function fieldValueOf(tree: YamlNode): FieldValue {
  if (tree.kind === "list") return tree.items.map(fieldValueOf);
  if (tree.kind === "map") {
    return { members: [...tree.entries].map(([name, { value }]) => ({ name, value: fieldValueOf(value) })) };
  }
  return tree.kind === "nothing" || tree.text === "null" ? null : tree.text;
}
