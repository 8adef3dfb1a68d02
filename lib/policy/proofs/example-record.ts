import { groupBy } from "@/lib/collections/lists";
import { isAtAnyDepth, RECORD_PARTS } from "@/lib/policy/masks";
import type { FieldValue, RecordPath, SampleRecord } from "@/lib/policy/record-rules";

/** A field of an example record. It is absent if it has no values, and repeated if it has several. */
export interface ExampleField {
  readonly path: RecordPath;
  readonly values: readonly (string | null)[];
}

interface Leaf {
  steps: RecordPath["steps"];
  value: string | null;
}

const MAX_ITEMS = 100;

/** Such as `headers.tenant = "acme", no value.region`. */
export function describeRecord(fields: readonly ExampleField[]): string {
  const describe = ({ path, values }: ExampleField): string => {
    const texts = values.map((value) => JSON.stringify(value)).join(" and ");
    return values.length === 0 ? `no ${path.text}` : `${path.text} = ${values.length > 1 ? "both " : ""}${texts}`;
  };
  return fields.map(describe).join(", ");
}

/**
 * Builds the record, so that the real rules can judge it. If two paths overlap, as `value.a[*]` and `value.a[0]` do, or
 * an index is very large, the record may not be what the fields describe.
 */
export function sampleOf(fields: readonly ExampleField[]): SampleRecord {
  const sample: SampleRecord = {};
  for (const part of RECORD_PARTS) {
    const present = fields.filter(({ path, values }) => path.part === part && values.length > 0);
    if (present.length === 0) continue;
    // Every path must hold in each repetition, so each is a whole copy, in which the repeated fields differ.
    const copies = Array.from({ length: Math.max(...present.map(({ values }) => values.length)) }, (_, copy) =>
      treeOf(
        present.map(({ path, values }) => ({ steps: path.steps, value: values.at(copy % values.length) ?? null })),
      ),
    );
    sample[part] = copies.reduce(joinCopies);
  }
  return sample;
}

function treeOf(leaves: readonly Leaf[]): FieldValue {
  const [first] = leaves;
  if (!first || first.steps.length === 0) return first?.value ?? null;
  const byStep = groupBy(leaves, ({ steps: [step] }) => (isAtAnyDepth(step) ? step.atAnyDepth : (step ?? "*")));
  const below = (step: string | number): FieldValue =>
    treeOf((byStep.get(step) ?? []).map(({ steps, value }) => ({ steps: steps.slice(1), value })));
  const indexes = [...byStep.keys()].filter((step) => typeof step === "number");
  if (indexes.length === 0) {
    return { members: [...byStep.keys()].map((step) => ({ name: String(step), value: below(step) })) };
  }
  return Array.from({ length: Math.min(Math.max(...indexes) + 1, MAX_ITEMS) }, (_, index) => below(index));
}

function joinCopies(a: FieldValue, b: FieldValue): FieldValue {
  if (a === null || b === null || typeof a === "string" || typeof b === "string") return a;
  if ("members" in a || "members" in b) {
    return "members" in a && "members" in b ? { members: [...a.members, ...b.members] } : a;
  }
  return a.map((item, index) => joinCopies(item, b[index] ?? null));
}
