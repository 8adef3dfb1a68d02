import { hasNames } from "@/lib/policy/actions";
import { isGuardedByName } from "@/lib/policy/approvals";
import { type Diagnostic, formatPlace, type Place } from "@/lib/policy/diagnostic";
import { Report } from "@/lib/policy/parse/report";
import type { Policy } from "@/lib/policy/policy";
import type { RecordRule } from "@/lib/policy/record-rules";
import type { Permission, Role } from "@/lib/policy/role";
import { selectorList } from "@/lib/policy/selector";
import { quote } from "@/lib/policy/vocabulary";
import { UNKNOWN } from "./budget";
import { guardedNamesOf, NAMES_OF, type NameSpace, TOPIC_NAMES } from "./name-spaces";
import type { Prover, Region } from "./prover";
import { hardestRecords } from "./records";
import { usesOf } from "./uncovered";

interface Inquiry {
  prover: Prover;
  report: Report;
}

/**
 * The warnings and notices that take a proof. Only `tyto roles check` asks for them, so that loading a policy stays
 * quick.
 */
export function provenFindings(prover: Prover, { roles, masks, approvalRules }: Policy): Diagnostic[] {
  const inquiry = { prover, report: new Report() };
  for (const role of roles.values()) {
    if (!role.place) continue;
    noteNeedlessPermissions(inquiry, role);
    warnOfCancelledRules(inquiry, role);
    for (const permission of role.permissions) {
      if (hasNames(permission.resource)) noteIdleExclusions(inquiry, permission, [NAMES_OF[permission.resource]]);
    }
  }
  for (const mask of masks) noteIdleExclusions(inquiry, mask, [TOPIC_NAMES]);
  for (const rule of approvalRules) {
    const spaces = new Set([...rule.actions].filter(isGuardedByName).map(guardedNamesOf));
    if (spaces.size > 0) noteIdleExclusions(inquiry, rule, [...spaces]);
  }
  return inquiry.report.diagnostics();
}

/** Runs one question. Past the limits, it notes that the answer is unknown, and returns undefined. */
function answer<Answer>(
  { prover, report }: Inquiry,
  place: Place,
  whether: string,
  question: () => Answer,
): Answer | undefined {
  const result = prover.budget.ask(question);
  return result === UNKNOWN
    ? report.notice(place, `It is unknown whether ${whether}: the proof takes too much work.`)
    : result;
}

function noteNeedlessPermissions(inquiry: Inquiry, role: Role): void {
  const { prover, report } = inquiry;
  // Of two permissions that cover each other, only the later is noted. So all that are noted can be removed together.
  const needed = new Set(role.permissions);
  for (const permission of role.permissions.toReversed()) {
    const { place, resource, actions } = permission;
    // The parser has already reported a permission without actions.
    if (!place || actions.size === 0) continue;
    const cause = answer(inquiry, place, "this permission adds anything to its role", () => {
      const isCoveredBy = (outside: readonly Region[]): boolean =>
        !prover.find({ space: NAMES_OF[resource], inside: [permission], outside });
      const others = [...needed].filter((other) => other !== permission);
      if (!usesOf(prover, permission, others).every(({ alsoGrantedBy }) => isCoveredBy(alsoGrantedBy)))
        return undefined;
      return isCoveredBy([]) ? "it covers nothing that can exist" : "the role's other permissions grant all of it";
    });
    if (!cause) continue;
    report.notice(place, `This permission adds nothing to the role ${quote(role.name)}: ${cause}.`);
    needed.delete(permission);
  }
}

function noteIdleExclusions(inquiry: Inquiry, { includes, excludes }: Region, spaces: readonly NameSpace[]): void {
  for (const selector of excludes?.selectors ?? []) {
    const inside = [{ includes: selectorList([selector]) }, { includes }];
    const isIdle = answer(inquiry, selector.place, "this exclusion can ever apply", () =>
      spaces.every((space) => !inquiry.prover.find({ space, inside, outside: [] })),
    );
    if (!isIdle) continue;
    const message = `The exclusion ${selector.text} can never apply: it matches no possible name that is included.`;
    inquiry.report.notice(selector.place, message);
  }
}

function warnOfCancelledRules(inquiry: Inquiry, role: Role): void {
  const { prover, report } = inquiry;
  const admitsAllOf = (wide: RecordRule, narrow: RecordRule): boolean =>
    hardestRecords(prover, narrow, [wide]).every(({ admittedBy }) => admittedBy.length > 0);
  const isBroader = ({ records }: Permission, rule: RecordRule): boolean =>
    !records || (admitsAllOf(records, rule) && !admitsAllOf(rule, records));

  const reading = role.permissions.filter(({ actions }) => actions.has("viewMessages"));
  for (const permission of reading) {
    const rule = permission.records;
    if (!rule) continue;
    const message = answer(inquiry, rule.place, "a broader permission cancels this rule", () => {
      for (const other of reading) {
        if (other === permission || !other.place) continue;
        const shared = prover.find({ space: TOPIC_NAMES, inside: [permission, other], outside: [] });
        if (!shared || !isBroader(other, rule)) continue;
        const inCluster = permission.clusters || other.clusters ? ` in cluster ${quote(shared.cluster)}` : "";
        return (
          `The broader permission at ${formatPlace(other.place)} cancels this record rule on topics such as ` +
          `${quote(shared.name)}${inCluster}, where it admits ${other.records ? "more records" : "every record"}.`
        );
      }
      return undefined;
    });
    if (message) report.warning(rule.place, message);
  }
}
