// Translates a filter's statements into a plan. Its expressions are translated in expression-planner.ts.
import type {
  AnyNode,
  ArrowFunctionExpression,
  ForInStatement,
  ForOfStatement,
  ForStatement,
  FunctionExpression,
  Pattern,
  Statement,
  VariableDeclaration,
} from "acorn";
import { recursive } from "acorn-walk";
import { constant, ExpressionPlanner, nameOfProperty } from "./expression-planner";
import type { Callback, Definition, FilterPlan, PlannedExpression, PlannedStatement } from "./plan";
import { unplannable, UnplannableError } from "./unplannable";
import { type Variable, Variables } from "./variables";

const block = (statements: PlannedStatement[]): PlannedStatement => ({ kind: "block", statements });
const assignment = (slot: number, value: PlannedExpression): PlannedStatement => ({
  kind: "expression",
  value: { kind: "assign", slot, value },
});

/** Returns the filter's plan, or an error that points to the first part of the filter that plans do not support. */
export function planFilter(statements: Statement[]): FilterPlan | UnplannableError {
  const variables = new Variables();
  try {
    const body = variables.inNewScope(() => new StatementPlanner(variables).functionBody(statements, true));
    return { body, slotCount: variables.slotCount, definitions: variables.definitions };
  } catch (error) {
    if (error instanceof UnplannableError) return error;
    throw error;
  }
}

class StatementPlanner {
  private readonly expressions: ExpressionPlanner;
  /** True while planning a function whose result is only tested for truth, such as the filter itself. */
  private returnsCondition = false;

  constructor(private readonly variables: Variables) {
    this.expressions = new ExpressionPlanner(variables, (...args) => this.callback(...args));
  }

  functionBody(statements: Statement[], returnsCondition: boolean): PlannedStatement {
    const outer = this.returnsCondition;
    this.returnsCondition = returnsCondition;
    // A `var` exists from the start of its function. Slots are reused from run to run, so it has to be cleared there.
    const cleared = hoistedNames(statements)
      .flatMap((name) => this.variables.declare(name, "var") ?? [])
      .map(({ slot }) => assignment(slot, constant(undefined)));
    const body = this.block(statements);
    this.returnsCondition = outer;
    return block([...cleared, body]);
  }

  /** `first` says what the callback's first parameter holds, if that is known. */
  private callback(
    node: ArrowFunctionExpression | FunctionExpression,
    first: Definition | undefined,
    returnsCondition: boolean,
  ): Callback {
    const { params, body } = node;
    if (node.id || node.async || node.generator) unplannable(node, "a named or asynchronous callback");
    return this.variables.inNewScope(() => {
      for (const name of params.flatMap(namesIn)) this.variables.declare(name, "var");
      const parameterSlots = params.map(() => this.variables.newSlot());
      const bound = params.map((param, place) => {
        const slot = parameterSlots[place] as number;
        this.variables.assigned(slot, place === 0 ? first : undefined);
        return this.bind(param, { kind: "variable", slot });
      });
      const statements: Statement[] =
        body.type === "BlockStatement"
          ? body.body
          : [{ type: "ReturnStatement", argument: body, start: body.start, end: body.end }];
      return { parameterSlots, body: block([...bound, this.functionBody(statements, returnsCondition)]) };
    });
  }

  private block(statements: Statement[]): PlannedStatement {
    return this.variables.inNewScope(() => {
      for (const statement of statements) {
        // A function can be called above its declaration. Report the declaration, which is the real cause.
        if (statement.type === "FunctionDeclaration") unplannable(statement);
        this.declareIn(statement);
      }
      return block(statements.map((statement) => this.statement(statement)));
    });
  }

  /** Declares the `let` and `const` variables of a statement, which exist from the start of their block. */
  private declareIn(node: AnyNode | null | undefined): void {
    if (node?.type !== "VariableDeclaration" || node.kind === "var") return;
    for (const name of node.declarations.flatMap(({ id }) => namesIn(id)))
      this.variables.declare(name, node.kind === "let" ? "let" : "const");
  }

  private statement(node: Statement): PlannedStatement {
    const { expressions } = this;
    switch (node.type) {
      case "EmptyStatement":
        return block([]);
      case "BlockStatement":
        return this.block(node.body);
      case "ExpressionStatement":
        return { kind: "expression", value: expressions.plan(node.expression) };
      case "VariableDeclaration":
        return this.declaration(node);
      case "ReturnStatement": {
        const value = node.argument ? expressions.plan(node.argument, this.returnsCondition) : constant(undefined);
        return { kind: "return", value };
      }
      case "IfStatement":
        return {
          kind: "if",
          test: expressions.plan(node.test, true),
          then: this.statement(node.consequent),
          otherwise: node.alternate ? this.statement(node.alternate) : block([]),
        };
      case "ForOfStatement":
      case "ForInStatement":
        return this.variables.inNewScope(() => this.eachLoop(node));
      case "ForStatement":
        return this.variables.inNewScope(() => this.forLoop(node));
      case "WhileStatement": {
        const test = expressions.plan(node.test, true);
        return { kind: "loop", test, update: constant(undefined), body: this.statement(node.body) };
      }
      case "BreakStatement":
        return { kind: "break" };
      case "ContinueStatement":
        return { kind: "continue" };
      default:
        return unplannable(node);
    }
  }

  private declaration({ kind, declarations }: VariableDeclaration): PlannedStatement {
    const statements = declarations.flatMap(({ id, init }) => {
      if (!init) return kind === "var" ? [] : this.bind(id, constant(undefined));
      const search = kind === "const" && id.type === "Identifier" && this.expressions.reusableSearchOf(init);
      if (!search) return this.bind(id, this.expressions.plan(init));
      Object.assign(this.variables.find(id.name) as Variable, { search, isReady: true });
      return [];
    });
    return block(statements);
  }

  /** Gives a declared variable its first value, or takes `value` apart for a destructuring pattern. */
  private bind(target: Pattern, value: PlannedExpression): PlannedStatement {
    if (target.type === "Identifier") {
      const variable = this.variables.find(target.name) as Variable;
      variable.isReady = true;
      this.variables.assigned(variable.slot, { value, isItem: false });
      return assignment(variable.slot, value);
    }
    const slot = this.variables.newSlot();
    this.variables.assigned(slot, { value, isItem: false });
    const object: PlannedExpression = { kind: "variable", slot };
    const parts = partsOf(target).map(({ name, inner }) =>
      this.bind(inner, { kind: "member", object, name: constant(name), optional: false }),
    );
    const as = target.type === "ArrayPattern" ? "array" : "object";
    return block([assignment(slot, { kind: "destructured", value, as }), ...parts]);
  }

  private eachLoop(node: ForOfStatement | ForInStatement): PlannedStatement {
    const declared = node.left.type === "VariableDeclaration" ? node.left.declarations[0] : undefined;
    if (!declared || declared.init) return unplannable(node.left, "a loop variable that the loop does not declare");
    this.declareIn(node.left);
    const over = node.type === "ForOfStatement" ? "items" : "keys";
    const source = this.expressions.plan(node.right);
    const slot = this.variables.newSlot();
    this.variables.assigned(slot, over === "items" ? { value: source, isItem: true } : undefined);
    const bound = this.bind(declared.id, { kind: "variable", slot });
    return { kind: "each", over, slot, source, body: block([bound, this.statement(node.body)]) };
  }

  private forLoop({ init, test, update, body }: ForStatement): PlannedStatement {
    const { expressions } = this;
    this.declareIn(init);
    let start = block([]);
    if (init?.type === "VariableDeclaration") start = this.declaration(init);
    else if (init) start = { kind: "expression", value: expressions.plan(init) };
    return block([
      start,
      {
        kind: "loop",
        test: test ? expressions.plan(test, true) : constant(true),
        update: update ? expressions.plan(update) : constant(undefined),
        body: this.statement(body),
      },
    ]);
  }
}

/** The properties or items that a destructuring pattern reads, each with the pattern that receives it. */
function partsOf(pattern: Pattern): { name: string; inner: Pattern }[] {
  if (pattern.type === "ArrayPattern")
    return pattern.elements.flatMap((inner, index) => (inner ? [{ name: String(index), inner }] : []));
  if (pattern.type !== "ObjectPattern") return unplannable(pattern);
  return pattern.properties.map((property) =>
    property.type === "Property" ? { name: nameOfProperty(property), inner: property.value } : unplannable(property),
  );
}

function namesIn(pattern: Pattern): string[] {
  return pattern.type === "Identifier" ? [pattern.name] : partsOf(pattern).flatMap(({ inner }) => namesIn(inner));
}

/** The names that a function's statements declare with `var`, at any depth except inside another function. */
function hoistedNames(statements: Statement[]): string[] {
  const names: string[] = [];
  const ignore = (): void => undefined;
  for (const statement of statements) {
    recursive(statement, undefined, {
      Function: ignore,
      Expression: ignore,
      VariableDeclaration({ kind, declarations }) {
        if (kind === "var") names.push(...declarations.flatMap(({ id }) => namesIn(id)));
      },
    });
  }
  return names;
}
