// A plan is a filter's syntax tree, reduced to the part of JavaScript that Tyto evaluates without the sandbox. A plan
// can change its own variables, but never a record's data, so it is always safe to abandon a run and use the sandbox.

/** A value in a planned filter: JSON, undefined or a `Date`, or a list or object of those. */
export type FilterValue = null | undefined | boolean | number | string | Date | FilterValue[] | FilterObject;

export interface FilterObject {
  [name: string]: FilterValue;
}

/** Variables are numbered, and the number is called a slot. The first slots are the filter's `INPUTS`. */
export interface FilterPlan {
  body: PlannedStatement;
  slotCount: number;
  /** For each variable that is assigned in exactly one place: what is assigned to it. */
  definitions: ReadonlyMap<number, Definition | undefined>;
}

export interface Definition {
  value: PlannedExpression;
  /** True if the variable holds each item of `value` in turn, as in a `for…of` loop. */
  isItem: boolean;
}

/** One step of a chain such as `a?.b.c()`. `optional` is true if the step is written with `?.`. */
export interface ChainStep {
  object: PlannedExpression;
  optional: boolean;
}

export interface Callback {
  parameterSlots: number[];
  body: PlannedStatement;
}

/** An item of an array literal, or an argument of a call. `isSpread` is true for `...list`. */
export interface ListItem {
  value: PlannedExpression;
  isSpread: boolean;
}

/** Tests whether a regular expression matches anywhere in a text. It takes time in proportion to the length of the text. */
export type LinearSearch = (text: string) => boolean;

export type PlannedExpression =
  | { kind: "constant"; value: FilterValue }
  | { kind: "variable"; slot: number }
  | { kind: "assign"; slot: number; value: PlannedExpression }
  /** `++` or `--`. */
  | { kind: "update"; slot: number; by: 1 | -1; isPrefix: boolean }
  | { kind: "array"; items: ListItem[] }
  | { kind: "object"; members: { name: string; value: PlannedExpression }[] }
  | ({ kind: "member"; name: PlannedExpression } & ChainStep)
  /** A call of an entry of `FUNCTIONS`. */
  | { kind: "call"; name: string; args: ListItem[] }
  /** A call of an entry of `METHODS`. */
  | ({ kind: "method"; name: string; args: ListItem[] } & ChainStep)
  /** A call of an entry of `ITERATORS`, such as `some`. `initial` is the second argument of `reduce`. */
  | ({ kind: "iterate"; name: string; callback: Callback; initial: PlannedExpression | undefined } & ChainStep)
  /** `/…/.test(subject)`. */
  | { kind: "test"; search: LinearSearch; subject: PlannedExpression }
  /** `object.match(/…/)`. `needsGroups` is false if the filter only asks whether there is a match. */
  | ({ kind: "match"; search: LinearSearch; needsGroups: boolean } & ChainStep)
  /** Yields `value` if it can be destructured as an object or an array. */
  | { kind: "destructured"; value: PlannedExpression; as: "object" | "array" }
  /** Wraps a whole optional chain such as `a?.b.c`, and yields undefined if a `?.` inside it short-circuits. */
  | { kind: "chain"; body: PlannedExpression }
  | { kind: "unary"; operator: string; operand: PlannedExpression }
  | { kind: "binary"; operator: string; left: PlannedExpression; right: PlannedExpression }
  | { kind: "logical"; operator: "&&" | "||" | "??"; left: PlannedExpression; right: PlannedExpression }
  | { kind: "conditional"; test: PlannedExpression; then: PlannedExpression; otherwise: PlannedExpression };

export type PlannedStatement =
  | { kind: "block"; statements: PlannedStatement[] }
  | { kind: "expression"; value: PlannedExpression }
  | { kind: "return"; value: PlannedExpression }
  | { kind: "if"; test: PlannedExpression; then: PlannedStatement; otherwise: PlannedStatement }
  /** `for…of` over the items of `source`, or `for…in` over its keys. */
  | { kind: "each"; over: "items" | "keys"; slot: number; source: PlannedExpression; body: PlannedStatement }
  /** `while`, or `for` with three parts. */
  | { kind: "loop"; test: PlannedExpression; update: PlannedExpression; body: PlannedStatement }
  | { kind: "break" | "continue" };
