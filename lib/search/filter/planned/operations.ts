// JavaScript's operators and property access, for planned filters.
import type { FilterObject, FilterValue } from "./plan";
import { FILTER_THREW, needsSandbox } from "./run";

const MAX_JOINED_LENGTH = 65_536;

/**
 * The property names that JSON values inherit, in Node.js or in the QuickJS sandbox. A test checks this list against
 * the sandbox's real prototypes.
 */
export const INHERITED: ReadonlySet<string> = new Set([
  ...[Object, Array, String, Number, Boolean].flatMap(({ prototype }) => Object.getOwnPropertyNames(prototype)),
  ...["findAll", "__quote", "isWellFormed", "toWellFormed"],
]);

export function requireObject(object: FilterValue, name: string): asserts object is NonNullable<FilterValue> {
  if (object !== null && object !== undefined) return;
  FILTER_THREW.message = `TypeError: cannot read property '${name}' of ${object}`;
  throw FILTER_THREW;
}

export function isObject(value: FilterValue): value is FilterObject {
  return typeof value === "object" && value !== null;
}

/** `object[name]`, for own properties only, so that a filter never reaches a prototype outside the sandbox. */
export function member(object: FilterValue, name: string | number): FilterValue {
  if (object === null || object === undefined) requireObject(object, String(name));
  if (Object.hasOwn(object as object, name)) return (object as FilterObject)[name];
  if (name !== "length") requireNotInherited(object, String(name));
  return undefined;
}

function requireNotInherited(object: FilterValue, name: string): void {
  if (INHERITED.has(name) || object instanceof Date) needsSandbox("reads a property that JavaScript itself provides");
}

/**
 * Returns any primitive unchanged. For an object it throws, so that the record is tested in the sandbox. The return
 * type is `number` only so that TypeScript accepts the operators below; at run time JavaScript's usual conversions
 * apply.
 */
export function primitive(value: FilterValue): number {
  if (isObject(value)) needsSandbox("uses an object, a list or a date as if it were a string or a number");
  return value as number;
}

/** Like `primitive`, for the places where JavaScript converts a `Date` to its milliseconds. */
export function numeric(value: FilterValue): number {
  if (typeof value === "number") return value;
  return value instanceof Date ? value.getTime() : primitive(value);
}

export function wrongType(): never {
  return needsSandbox("calls a function on a value of an unexpected type");
}

export function text(value: FilterValue): string {
  return typeof value === "string" ? value : wrongType();
}

export function list(value: FilterValue): FilterValue[] {
  return Array.isArray(value) ? value : wrongType();
}

export const UNARY = new Map<string, (operand: FilterValue) => FilterValue>([
  ["!", (operand) => !operand],
  ["-", (operand) => -numeric(operand)],
  ["+", (operand) => Number(numeric(operand))],
  ["~", (operand) => ~numeric(operand)],
  ["typeof", (operand) => typeof operand],
]);

function looselyEqual(a: FilterValue, b: FilterValue): boolean {
  if (a === null || a === undefined) return b === null || b === undefined;
  if (b === null || b === undefined) return false;
  // eslint-disable-next-line eqeqeq -- This implements the `==` that a user wrote in a filter.
  return primitive(a) == primitive(b);
}

function add(a: FilterValue, b: FilterValue): FilterValue {
  const sum: FilterValue = primitive(a) + primitive(b);
  // A filter could exhaust memory by doubling a string repeatedly. Only the sandbox has a memory limit, so a record
  // that produces a long string is tested there.
  if (typeof sum === "string" && (sum as string).length > MAX_JOINED_LENGTH) needsSandbox("builds a very long string");
  return sum;
}

function hasProperty(key: FilterValue, object: FilterValue): boolean {
  if (!isObject(object)) wrongType();
  const name = String(primitive(key));
  if (Object.hasOwn(object, name)) return true;
  if (name !== "length") requireNotInherited(object, name);
  return false;
}

export const BINARY = new Map<string, (a: FilterValue, b: FilterValue) => FilterValue>([
  ["===", (a, b) => a === b],
  ["!==", (a, b) => a !== b],
  ["==", looselyEqual],
  ["!=", (a, b) => !looselyEqual(a, b)],
  ["<", (a, b) => numeric(a) < numeric(b)],
  ["<=", (a, b) => numeric(a) <= numeric(b)],
  [">", (a, b) => numeric(a) > numeric(b)],
  [">=", (a, b) => numeric(a) >= numeric(b)],
  ["+", add],
  ["-", (a, b) => numeric(a) - numeric(b)],
  ["*", (a, b) => numeric(a) * numeric(b)],
  ["/", (a, b) => numeric(a) / numeric(b)],
  ["%", (a, b) => numeric(a) % numeric(b)],
  ["&", (a, b) => numeric(a) & numeric(b)],
  ["|", (a, b) => numeric(a) | numeric(b)],
  ["<<", (a, b) => numeric(a) << numeric(b)],
  [">>", (a, b) => numeric(a) >> numeric(b)],
  ["in", hasProperty],
]);
