import { allBut, type FieldPath, type Mask, parseMaskedField } from "../masks";
import { quote } from "../vocabulary";
import { readFields, readList, readSection, readText } from "./fields";
import type { Report } from "./report";
import { readSelectors } from "./selectors";
import type { YamlNode } from "./tree";

const MASK = { what: "a mask", required: ["includes"], optional: ["fields", "keep", "excludes", "clusters"] } as const;
const MAX_STEPS = 32;

export function readMasks(documents: readonly YamlNode[], report: Report): Mask[] {
  return readSection(documents, "masks", report).flatMap((tree) => readMask(tree, report) ?? []);
}

function readMask(tree: YamlNode, report: Report): Mask | undefined {
  const written = readFields(tree, MASK, report);
  const includes = readSelectors(written?.includes, { key: "includes", namesTopics: true, protects: true }, report);
  const excludes = readSelectors(written?.excludes, { key: "excludes", namesTopics: true }, report);
  const clusters = readSelectors(written?.clusters, { key: "clusters", namesTopics: false }, report);
  const hidden = readPaths(written?.fields, "fields", report);
  const keep = readPaths(written?.keep, "keep", report);
  if (written?.fields && written.keep) {
    const advice = '"fields" lists what to hide, and "keep" hides everything else. For both, write two masks.';
    return report.error(written.keep.place, `A mask cannot have both "fields" and "keep". ${advice}`);
  }
  if (written && !written.fields && !written.keep)
    return report.error(
      tree.place,
      'The key "fields" is missing from a mask. Or use "keep", to hide all but some fields.',
    );
  const fields = keep ? allBut(keep) : hidden;
  if (!includes || !fields) return undefined;
  if (fields.length === 0 || includes.selectors.length === 0) report.warning(tree.place, "This mask hides nothing.");
  return { includes, excludes, clusters, fields, keep, place: tree.place };
}

function readPaths(tree: YamlNode | undefined, key: string, report: Report): FieldPath[] | undefined {
  return readList(tree, key, report)?.flatMap((item) => {
    const path = readText(item, "a field", report);
    if (!path) return [];
    const field = parseMaskedField(path.text);
    if (field && field.steps.length <= MAX_STEPS) return field;
    const examples = "as in value.cards[*].number or value..email";
    const form = `It starts with key, value or headers and has up to ${MAX_STEPS} steps, ${examples}.`;
    report.error(path.place, `${quote(path.text)} is not a field's path. ${form}`);
    return [];
  });
}
