import { explain, explainOtherWay } from "@/lib/policy/analysis/explain";
import { otherWaysTo } from "@/lib/policy/analysis/other-ways";
import { identityOf, type Question, requestsOf } from "@/lib/policy/analysis/question";
import { approvalRuleFor } from "@/lib/policy/approvals";
import { decide } from "@/lib/policy/decide";
import { formatPlace } from "@/lib/policy/diagnostic";
import type { Policy } from "@/lib/policy/policy";

/**
 * Answers `tyto roles can`. The words `view`, `edit` and `admin` each stand for several actions, and the answer is
 * "allowed" only if all of those actions are allowed. Throws a `QuestionError` if the question is not valid.
 */
export function answerQuestion(policy: Policy, question: Question): { allowed: boolean; explanation: string } {
  const identity = identityOf(question, policy);
  const answers = requestsOf(question).map((request) => ({ request, decision: decide(policy, identity, request) }));
  const denials = answers.filter(({ decision }) => !decision.allowed);
  const deciding = denials.length > 0 ? denials : answers;
  const describe = ({ request, decision }: (typeof answers)[number]): string => {
    const rule = decision.allowed ? approvalRuleFor(policy.approvalRules, request) : undefined;
    const approval = rule ? [`  needs a second person, by the approval rule at ${formatPlace(rule.place)}`] : [];
    const otherWays = otherWaysTo(policy, identity, request, decision).map(explainOtherWay);
    return [...explain(request, decision), ...otherWays, ...approval].join("\n");
  };
  return {
    allowed: denials.length === 0,
    explanation: deciding.map(describe).join("\n\n"),
  };
}
