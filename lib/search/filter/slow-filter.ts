import { getLineInfo } from "acorn";
import { planFilter } from "./planned/planner";
import { UnplannableError } from "./planned/unplannable";
import { parseFilter } from "./syntax";

const MAX_EXCERPT_CHARACTERS = 60;

/** Says why a filter runs in the sandbox, which is several times slower. */
export interface SlowFilter {
  message: string;
  /** The part of the filter that is the cause, if the cause is in the filter and not in the records. */
  part?: { text: string; line: number; column: number };
}

/** Returns undefined if Tyto can evaluate the filter directly. Its syntax must be valid. */
export function slownessOf(filter: string): SlowFilter | undefined {
  const plan = planFilter(parseFilter(filter).body);
  if (!(plan instanceof UnplannableError)) return undefined;
  const { line, column } = getLineInfo(filter, plan.node.start);
  const whole = filter.slice(plan.node.start, plan.node.end).replace(/\s+/g, " ");
  const text = whole.length > MAX_EXCERPT_CHARACTERS ? `${whole.slice(0, MAX_EXCERPT_CHARACTERS)}…` : whole;
  return {
    message: `This filter runs in the slower sandbox, because it uses ${plan.message}.`,
    part: { text, line, column: column + 1 },
  };
}

export function slownessFromRecords(cause: string): SlowFilter {
  return { message: `On many of these records, this filter runs in the slower sandbox, because it ${cause}.` };
}
