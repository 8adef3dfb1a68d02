import type { JsonValue } from "@/lib/serde/json-value";

/** The names that a filter sees. Each is the number of its slot. */
export const INPUTS = ["value", "key", "headers", "offset", "partitionID", "timestamp"] as const;

export type Value = JsonValue | undefined;

/** The side-effect-free part of JavaScript that Tyto evaluates itself. `timestamp` is in milliseconds here. */
export type Plan =
  | { kind: "constant"; value: Value }
  | { kind: "variable"; slot: number }
  | { kind: "let"; slot: number; value: Plan; body: Plan }
  | { kind: "array"; items: Plan[] }
  | { kind: "member"; object: Plan; name: Plan; optional: boolean }
  | { kind: "method"; object: Plan; name: string; optional: boolean; argument: Plan | undefined }
  | { kind: "quantifier"; object: Plan; name: "some" | "every"; optional: boolean; slot: number; body: Plan }
  /** Where a `?.` that met nothing lands. */
  | { kind: "chain"; body: Plan }
  /** An operator, or a function of one argument such as `Math.abs`. */
  | { kind: "unary"; operator: string; operand: Plan }
  | { kind: "binary"; operator: string; left: Plan; right: Plan }
  | { kind: "logical"; operator: "&&" | "||" | "??"; left: Plan; right: Plan }
  | { kind: "conditional"; test: Plan; then: Plan; otherwise: Plan };
