import type { JsonObject } from "@/lib/serde/json-value";
import type { Value } from "./plan";

/** Thrown where the answer would rest on a prototype or a conversion of an object. The sandbox takes that record. */
export const UNSURE = new Error("This record needs the sandbox.");

/** Thrown where the filter itself would throw. It is made once, since a million stack traces would be slow. */
export const THROWN = new Error();

const MAX_JOINED_LENGTH = 65_536;

/** Names that JSON values inherit, in the host or in the sandbox. A test holds the list against the sandbox. */
export const INHERITED: ReadonlySet<string> = new Set([
  ...[Object, Array, String, Number, Boolean].flatMap(({ prototype }) => Object.getOwnPropertyNames(prototype)),
  ...["findAll", "__quote", "isWellFormed", "toWellFormed"],
]);

export function requireObject(object: Value, name: string): asserts object is NonNullable<Value> {
  if (object !== null && object !== undefined) return;
  THROWN.message = `TypeError: cannot read property '${name}' of ${object}`;
  throw THROWN;
}

/** Reads own properties only. */
export function member(object: Value, name: string): Value {
  requireObject(object, name);
  if (Object.hasOwn(object as object, name)) return (object as JsonObject)[name];
  if (name !== "length" && INHERITED.has(name)) throw UNSURE;
  return undefined;
}

/** Typed as a number only so that the compiler lets operators take it; the host then converts as JavaScript does. */
export function primitive(value: Value): number {
  if (typeof value === "object" && value !== null) throw UNSURE;
  return value as number;
}

export const UNARY = new Map<string, (operand: Value) => Value>([
  ["!", (operand) => !operand],
  ["-", (operand) => -primitive(operand)],
  ["+", (operand) => Number(primitive(operand))],
  ["typeof", (operand) => typeof operand],
  ["Boolean()", Boolean],
  ["Number()", (operand) => Number(primitive(operand))],
  ["String()", (operand) => String(primitive(operand))],
  ["Math.abs()", (operand) => Math.abs(primitive(operand))],
  ["Array.isArray()", (operand) => Array.isArray(operand)],
]);

function looselyEqual(a: Value, b: Value): boolean {
  if (a === null || a === undefined) return b === null || b === undefined;
  if (b === null || b === undefined) return false;
  // eslint-disable-next-line eqeqeq -- This is the filter's own `==`.
  return primitive(a) == primitive(b);
}

function add(a: Value, b: Value): Value {
  const sum: Value = primitive(a) + primitive(b);
  // Repeated doubling would use the host's memory, which has no limit for it.
  if (typeof sum === "string" && (sum as string).length > MAX_JOINED_LENGTH) throw UNSURE;
  return sum;
}

export const BINARY = new Map<string, (a: Value, b: Value) => Value>([
  ["===", (a, b) => a === b],
  ["!==", (a, b) => a !== b],
  ["==", looselyEqual],
  ["!=", (a, b) => !looselyEqual(a, b)],
  ["<", (a, b) => primitive(a) < primitive(b)],
  ["<=", (a, b) => primitive(a) <= primitive(b)],
  [">", (a, b) => primitive(a) > primitive(b)],
  [">=", (a, b) => primitive(a) >= primitive(b)],
  ["+", add],
  ["-", (a, b) => primitive(a) - primitive(b)],
  ["*", (a, b) => primitive(a) * primitive(b)],
  ["/", (a, b) => primitive(a) / primitive(b)],
  ["%", (a, b) => primitive(a) % primitive(b)],
]);

function text(value: Value): string {
  if (typeof value !== "string") throw UNSURE;
  return value;
}

/** Engines differ in their version of Unicode, and so in case and white space beyond ASCII. */
function ascii(value: Value): string {
  if (text(value).length > MAX_JOINED_LENGTH || /[^\0-\x7f]/.test(text(value))) throw UNSURE;
  return text(value);
}

export const METHODS = new Map<string, (object: Value, argument: Value) => Value>([
  [
    "includes",
    (object, item) => (Array.isArray(object) ? object.includes(item as never) : text(object).includes(text(item))),
  ],
  [
    "indexOf",
    (object, item) => (Array.isArray(object) ? object.indexOf(item as never) : text(object).indexOf(text(item))),
  ],
  ["startsWith", (object, start) => text(object).startsWith(text(start))],
  ["endsWith", (object, end) => text(object).endsWith(text(end))],
  ["toLowerCase", (object) => ascii(object).toLowerCase()],
  ["toUpperCase", (object) => ascii(object).toUpperCase()],
  ["trim", (object) => ascii(object).trim()],
]);
