// Turns a plan into nested closures. The user's source text is never evaluated outside the sandbox.
import type { JsonValue } from "@/lib/serde/json-value";
import { INPUTS } from "../inputs";
import { FUNCTIONS, ITERATORS, METHODS } from "./functions";
import {
  BINARY,
  INHERITED,
  list,
  member,
  numeric,
  primitive,
  requireObject,
  text,
  UNARY,
  wrongType,
} from "./operations";
import type {
  ChainStep,
  FilterObject,
  FilterPlan,
  FilterValue,
  ListItem,
  PlannedExpression,
  PlannedStatement,
} from "./plan";
import { needsSandbox, Run } from "./run";

/**
 * Tests one record, given its `INPUTS`. Throws `FILTER_THREW` if the filter fails, or `NEEDS_SANDBOX` if only the
 * sandbox can decide.
 */
export type PlannedFilter = (inputs: readonly JsonValue[]) => boolean;

type Evaluate = (run: Run) => FilterValue;
/** Returns undefined if the next statement should run. */
type Execute = (run: Run) => "return" | "break" | "continue" | undefined;

const TIMESTAMP_SLOT = INPUTS.indexOf("timestamp");
/** A call with a longer `...list` could overflow the stack. */
const MAX_SPREAD_ITEMS = 10_000;

/**
 * Once a `?.` meets null or undefined, each later step of that optional chain returns this marker object. It is
 * compared by identity.
 */
const SKIPPED: FilterValue = {};

export function compile({ body, slotCount }: FilterPlan): PlannedFilter {
  const evaluate = functionBody(body);
  const run = new Run(slotCount);
  const { slots } = run;
  return (inputs) => {
    run.restart();
    for (let slot = 0; slot < INPUTS.length; slot++) slots[slot] = inputs[slot];
    const timestamp = inputs[TIMESTAMP_SLOT];
    if (typeof timestamp === "number") slots[TIMESTAMP_SLOT] = new Date(timestamp);
    return Boolean(evaluate(run));
  };
}

function flatten(plan: PlannedStatement): PlannedStatement[] {
  return plan.kind === "block" ? plan.statements.flatMap(flatten) : [plan];
}

function functionBody(body: PlannedStatement): Evaluate {
  const [first] = flatten(body);
  if (first?.kind === "return") return expression(first.value);
  const execute = statement(body);
  return (run) => (execute(run) === "return" ? run.returned : undefined);
}

function statement(plan: PlannedStatement): Execute {
  switch (plan.kind) {
    case "block": {
      const statements = flatten(plan).map(statement);
      return (run) => {
        for (const execute of statements) {
          const jump = execute(run);
          if (jump !== undefined) return jump;
        }
        return undefined;
      };
    }
    case "expression": {
      const value = expression(plan.value);
      return (run) => void value(run);
    }
    case "return": {
      const value = expression(plan.value);
      return (run) => {
        run.returned = value(run);
        return "return";
      };
    }
    case "if": {
      const [test, then, otherwise] = [expression(plan.test), statement(plan.then), statement(plan.otherwise)];
      return (run) => (test(run) ? then(run) : otherwise(run));
    }
    case "each": {
      const [source, body] = [expression(plan.source), statement(plan.body)];
      const valuesOf = plan.over === "items" ? itemsOf : (object: FilterValue) => Object.keys(object ?? {});
      return (run) => {
        for (const value of valuesOf(source(run))) {
          run.spend(1);
          run.slots[plan.slot] = value;
          const jump = body(run);
          if (jump === "return") return jump;
          if (jump === "break") break;
        }
        return undefined;
      };
    }
    case "loop": {
      const [test, update, body] = [expression(plan.test), expression(plan.update), statement(plan.body)];
      return (run) => {
        while (test(run)) {
          run.spend(1);
          const jump = body(run);
          if (jump === "return") return jump;
          if (jump === "break") break;
          update(run);
        }
        return undefined;
      };
    }
    case "break":
    case "continue":
      return () => plan.kind;
  }
}

function itemsOf(source: FilterValue): FilterValue[] {
  requireObject(source, "Symbol.iterator");
  return list(source);
}

function expression(plan: PlannedExpression): Evaluate {
  switch (plan.kind) {
    case "constant": {
      const { value } = plan;
      return () => value;
    }
    case "variable": {
      const { slot } = plan;
      return (run) => run.slots[slot];
    }
    case "assign": {
      const [slot, value] = [plan.slot, expression(plan.value)];
      return (run) => (run.slots[slot] = value(run));
    }
    case "update":
      return ({ slots }) => {
        const before = Number(numeric(slots[plan.slot]));
        slots[plan.slot] = before + plan.by;
        return plan.isPrefix ? before + plan.by : before;
      };
    case "array": {
      const items = listOf(plan.items);
      return (run) => items(run).map((item) => run.stored(item));
    }
    case "object": {
      const members = plan.members.map(({ name, value }) => ({ name, value: expression(value) }));
      return (run) => {
        // Plain assignment is safe here, because the planner refuses the name `__proto__`.
        const object: FilterObject = {};
        for (const { name, value } of members) object[name] = run.stored(value(run));
        return object;
      };
    }
    case "member": {
      if (plan.name.kind === "constant") {
        const name = String(primitive(plan.name.value));
        return fieldReader(plan, name);
      }
      const name = expression(plan.name);
      return link(plan, (object, run) => member(object, primitive(name(run))));
    }
    case "call": {
      const [call, args] = [found(FUNCTIONS.get(plan.name)), listOf(plan.args)];
      const evaluate: Evaluate = (run) => run.made(call(args(run), run));
      return plan.name === "new Date" && isOneConstant(plan.args) ? parsedOnce(evaluate) : evaluate;
    }
    case "method": {
      const [method, args] = [found(METHODS.get(plan.name)), listOf(plan.args)];
      return link(plan, (object, run) => {
        requireObject(object, plan.name);
        return run.made(method(object, args(run), run));
      });
    }
    case "iterate":
      return iteration(plan);
    case "test": {
      const [search, subject] = [plan.search, expression(plan.subject)];
      return (run) => search(String(primitive(subject(run))));
    }
    case "match":
      return link(plan, (object) => {
        requireObject(object, "match");
        if (!plan.search(text(object))) return null;
        return plan.needsGroups ? needsSandbox("uses the groups of a regular expression") : true;
      });
    case "destructured": {
      const value = expression(plan.value);
      return plan.as === "array" ? (run) => list(value(run)) : (run) => value(run) ?? wrongType();
    }
    case "chain": {
      const body = expression(plan.body);
      return (run) => {
        const result = body(run);
        return result === SKIPPED ? undefined : result;
      };
    }
    case "unary": {
      const [operate, operand] = [found(UNARY.get(plan.operator)), expression(plan.operand)];
      return (run) => operate(operand(run));
    }
    case "binary": {
      const [operate, left, right] = [found(BINARY.get(plan.operator)), expression(plan.left), expression(plan.right)];
      return (run) => operate(left(run), right(run));
    }
    case "logical": {
      const [left, right] = [expression(plan.left), expression(plan.right)];
      if (plan.operator === "&&") return (run) => left(run) && right(run);
      if (plan.operator === "||") return (run) => left(run) || right(run);
      return (run) => left(run) ?? right(run);
    }
    case "conditional": {
      const [test, then, otherwise] = [expression(plan.test), expression(plan.then), expression(plan.otherwise)];
      return (run) => (test(run) ? then(run) : otherwise(run));
    }
  }
}

function isOneConstant([first, ...others]: ListItem[]): boolean {
  return first?.value.kind === "constant" && others.length === 0;
}

/** For a date that is written in the filter. Each evaluation still gives a new object, as it does in JavaScript. */
function parsedOnce(newDate: Evaluate): Evaluate {
  let time: number | undefined;
  return (run) => {
    time ??= numeric(newDate(run));
    return new Date(time);
  };
}

function listOf(items: ListItem[]): (run: Run) => FilterValue[] {
  const compiled = items.map(({ value, isSpread }) => ({ value: expression(value), isSpread }));
  if (!items.some(({ isSpread }) => isSpread)) return (run) => compiled.map(({ value }) => value(run));
  return (run) => {
    const values: FilterValue[] = [];
    for (const { value, isSpread } of compiled) {
      const added = isSpread ? list(value(run)) : [value(run)];
      if (values.length + added.length > MAX_SPREAD_ITEMS) needsSandbox("spreads a very long list");
      values.push(...added);
    }
    return values;
  };
}

/**
 * Compiles one step of a chain such as `a?.b.c()`. The step evaluates the object to its left, and then applies `step`
 * to that object unless a `?.` has short-circuited.
 */
function link(plan: ChainStep, step: (object: FilterValue, run: Run) => FilterValue): Evaluate {
  const target = expression(plan.object);
  const { optional } = plan;
  return (run) => {
    const object = target(run);
    return object === SKIPPED || (optional && (object === null || object === undefined)) ? SKIPPED : step(object, run);
  };
}

/** Reads a property with a fixed name. It is the most common step of a filter, so it avoids every call that it can. */
function fieldReader(plan: ChainStep, name: string): Evaluate {
  if (INHERITED.has(name)) return link(plan, (object) => member(object, name));
  const target = expression(plan.object);
  const { optional } = plan;
  return (run) => {
    const object = target(run);
    if (object === SKIPPED) return SKIPPED;
    if (object === null || object === undefined) return optional ? SKIPPED : member(object, name);
    // No value but a Date inherits this name, so whatever is found is the value's own property.
    return object instanceof Date ? member(object, name) : (object as FilterObject)[name];
  };
}

/** A callback cannot call itself or outlive its call, so its variables can live in the same slots as all others. */
function iteration(plan: PlannedExpression & { kind: "iterate" }): Evaluate {
  const iterate = found(ITERATORS.get(plan.name));
  const { parameterSlots } = plan.callback;
  const body = functionBody(plan.callback.body);
  const initial = plan.initial && expression(plan.initial);
  return link(plan, (object, run) => {
    requireObject(object, plan.name);
    const visit = (...args: FilterValue[]): FilterValue => {
      run.spend(1);
      for (let place = 0; place < parameterSlots.length; place++)
        run.slots[parameterSlots[place] as number] = args[place];
      return body(run);
    };
    return iterate(list(object), visit, run, initial ? [initial(run)] : []);
  });
}

function found<Operation>(operation: Operation | undefined): Operation {
  if (!operation) throw new Error("The planner let an unknown operation through.");
  return operation;
}
