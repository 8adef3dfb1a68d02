import { registryFailureOf } from "@/lib/registry/failure";
import { type Problem, problem, type ProblemCode } from "@/lib/console/problem";

export const INCOMPATIBLE = "The schema is not compatible with the subject's earlier versions.";
export const INVALID_SCHEMA = 42201;

/** The registry's own words are never passed on here: they may name a hidden subject. */
const REJECTIONS: Record<number, [ProblemCode, string]> = {
  409: ["conflict", INCOMPATIBLE],
  40901: ["conflict", INCOMPATIBLE],
  [INVALID_SCHEMA]: ["invalid-input", "The registry finds the schema invalid."],
  42205: ["conflict", "The registry's mode does not allow this change."],
  42206: ["conflict", "Another schema refers to this one. Delete that one first."],
  42208: ["invalid-input", "The registry does not take this name for a subject."],
};

export function registryProblemOf(error: unknown): Problem | undefined {
  const failure = registryFailureOf(error);
  if (!failure) return undefined;
  const { message, rejection } = failure;
  const known = REJECTIONS[rejection?.error_code ?? 0];
  return known
    ? problem(...known)
    : problem("registry-failed", `${message.charAt(0).toUpperCase()}${message.slice(1)}.`);
}
