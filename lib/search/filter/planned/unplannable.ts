import type { AnyNode } from "acorn";
import { expectedError } from "@/lib/errors/expected-error";

/** The filter uses JavaScript that Tyto cannot evaluate directly, so it must run in the sandbox. */
export class UnplannableError extends expectedError("unplannable-filter") {
  /** `what` names the cause for the user, and completes the sentence "The filter uses …". */
  constructor(
    readonly node: Pick<AnyNode, "start" | "end">,
    what: string,
  ) {
    super(what);
  }
}

/** Names for the unsupported syntax that people are likely to write. */
const SYNTAX_NAMES: Partial<Record<AnyNode["type"], string>> = {
  FunctionDeclaration: "a function of its own",
  FunctionExpression: "a function of its own",
  ArrowFunctionExpression: "a function of its own",
  TryStatement: "try and catch",
  ThrowStatement: "throw",
  SwitchStatement: "switch",
  DoWhileStatement: "a do…while loop",
  LabeledStatement: "a label",
  ThisExpression: "this",
  AssignmentPattern: "a default value",
  RestElement: "a rest element",
};

export function unplannable(node: AnyNode, what = SYNTAX_NAMES[node.type] ?? "uncommon syntax"): never {
  throw new UnplannableError(node, what);
}
