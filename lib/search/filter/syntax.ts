import { type Expression, parse, type Statement } from "acorn";
import { full } from "acorn-walk";

export interface ParsedFilter {
  /** A function body, for the sandbox. */
  code: string;
  /** The same, for the planner. */
  body: Statement[];
}

export interface SyntaxProblem {
  message: string;
  /** Both count from 1. */
  line: number;
  column: number;
}

/** Throws a SyntaxError that `syntaxProblemIn` describes. Parsing runs none of the text. */
export function parseFilter(source: string): ParsedFilter {
  const program = parse(source, { ecmaVersion: 2023, allowReturnOutsideFunction: true, allowHashBang: false });
  const body = program.body.filter(({ type }) => type !== "EmptyStatement") as Statement[];
  const last = body.at(-1);
  if (last?.type !== "ExpressionStatement") return { code: source, body };

  // A closing bare expression is the result, unless the filter has a `return` of its own to say otherwise.
  if (body.some(returnsFromFilter)) return { code: source, body };
  const { start, end } = last;
  const argument: Expression = last.expression;
  return {
    code: `${source.slice(0, start)};return (${source.slice(argument.start, argument.end)}\n);`,
    body: [...body.slice(0, -1), { type: "ReturnStatement", argument, start, end }],
  };
}

function returnsFromFilter(statement: Statement): boolean {
  const returns: number[] = [];
  const functions: { start: number; end: number }[] = [];
  full(statement, (node) => {
    if (node.type === "ReturnStatement") returns.push(node.start);
    else if (node.type.includes("Function")) functions.push(node);
  });
  return returns.some((at) => !functions.some(({ start, end }) => start <= at && at < end));
}

export function syntaxProblemIn(source: string): SyntaxProblem | undefined {
  try {
    parseFilter(source);
    return undefined;
  } catch (error) {
    const { message, loc } = error as Error & { loc?: { line: number; column: number } };
    if (!loc) return { message: "It is nested too deeply", line: 1, column: 1 };
    return { message: message.replace(/ \(\d+:\d+\)$/, ""), line: loc.line, column: loc.column + 1 };
  }
}
