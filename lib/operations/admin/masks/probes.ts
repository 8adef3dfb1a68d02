import { type FieldPath, isAtAnyDepth, type Mask, type PathStep, RECORD_PARTS, looseName } from "@/lib/policy/masks";

/**
 * For each name that a mask's `fields` hide, returns the paths that would hide it anywhere in a record. The name is the
 * last in its path, so `value.cards[*].number` gives `key..number`, `value..number` and `headers..number`.
 */
export function probesFor(masks: readonly Mask[]): FieldPath[] {
  const byName = new Map<string, { text: string; steps: PathStep[] }>();
  for (const { steps } of masks.flatMap(({ fields }) => fields)) {
    const last = steps.findLastIndex((step) => nameOf(step) !== undefined);
    const name = nameOf(steps[last]);
    if (name === undefined) continue;
    // The wildcards and indexes after the name stay, or `value.phones[0]` would be reported for the other phones.
    const rest = steps.slice(last + 1);
    const ending = rest.map((step) => `[${nameOrIndexOf(step) ?? "*"}]`).join("");
    const key = looseName(name) + ending;
    if (!byName.has(key))
      byName.set(key, { text: `..${spell(name)}${ending}`, steps: [{ atAnyDepth: name }, ...rest] });
  }
  return [...byName.values()].flatMap(({ text, steps }) =>
    RECORD_PARTS.map((part) => ({ text: part + text, part, steps })),
  );
}

function nameOrIndexOf(step: PathStep | undefined): string | undefined {
  return isAtAnyDepth(step) ? step.atAnyDepth : step?.toString();
}

/** A step of digits is an index, whether it is written as `[0]` or as `.0`. */
function nameOf(step: PathStep | undefined): string | undefined {
  const name = nameOrIndexOf(step);
  return name === undefined || /^\d+$/.test(name) ? undefined : name;
}

function spell(name: string): string {
  if (/^[^\s.[\]*"']+$/.test(name)) return name;
  return name.includes('"') ? `['${name}']` : `["${name}"]`;
}
