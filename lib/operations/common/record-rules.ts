// How answers show record rules. The fields are left out where no rule applies.
import { z } from "zod";
import { type RecordScope, writtenRule } from "@/lib/policy/record-rules";
import type { Permission } from "@/lib/policy/role";

const rule = z.record(z.string(), z.array(z.string()));

/** For each path, the values that a record may have there. */
export type RuleView = z.infer<typeof rule>;

export const ruleFields = {
  records: rule
    .optional()
    .describe("The permission's record rule, if it has one: for each path, the values that a record may have there."),
};

export const scopeFields = {
  recordRules: z
    .array(rule)
    .optional()
    .describe("Present if only a part of the topic may be read: the records that any one of these rules admits."),
};

export function ruleView({ records }: Permission): { records?: RuleView } {
  return records ? { records: writtenRule(records) } : {};
}

export function scopeView(scope: RecordScope): { recordRules?: RuleView[] } {
  return scope === "all" || scope.length === 0 ? {} : { recordRules: scope.map(writtenRule) };
}
