// The tables of functions and methods that a planned filter can call. The planner knows nothing of them but their
// names, so a new entry needs no other change. Each entry must give exactly the sandbox's result, or leave the record to
// the sandbox. functions.test.ts compares every entry with the sandbox.
import { MAX_DEPTH } from "@/lib/text/payload-formats";
import { DATE_METHODS, newDate, parseDate } from "./dates";
import { findIn } from "./find";
import { withKnownCase } from "./letter-case";
import { isObject, list, numeric, primitive, text, wrongType } from "./operations";
import type { FilterObject, FilterValue } from "./plan";
import { needsSandbox, type Run } from "./run";

type PlannedFunction = (args: FilterValue[], run: Run) => FilterValue;
type PlannedMethod = (object: FilterValue, args: FilterValue[], run: Run) => FilterValue;
type Native = (...args: never[]) => FilterValue;

/** Calls Node.js's own function, after converting each argument. The language's standard fixes these results. */
function native(builtIn: Native, convert: (value: FilterValue) => FilterValue): PlannedFunction {
  return (args) => builtIn(...(args.map(convert) as never[]));
}

const unchanged = (value: FilterValue): FilterValue => value;

function present(value: FilterValue): FilterObject {
  return value === null || value === undefined ? wrongType() : (value as FilterObject);
}

function parseInteger(args: FilterValue[]): number {
  const integer = parseInt(String(primitive(args[0])), primitive(args[1]));
  // The standard lets each engine round a very large result in its own way.
  return Math.abs(integer) > Number.MAX_SAFE_INTEGER ? needsSandbox("parses a very large integer") : integer;
}

function entries([object]: FilterValue[], run: Run): FilterValue {
  // The entries of a list are a deeper list, so a loop could nest them without end.
  if (Array.isArray(object)) run.stored(object);
  return Object.entries(present(object));
}

function stringify(args: FilterValue[], run: Run): FilterValue {
  if (args.length > 1) needsSandbox("gives JSON.stringify more than one argument");
  run.requireBoundedWalk();
  return JSON.stringify(args[0]);
}

function parseJson(args: FilterValue[], run: Run): FilterValue {
  if (args.length > 1) needsSandbox("gives JSON.parse more than one argument");
  const source = run.made(text(args[0]));
  // Counting brackets is a quick way to bound the depth, which recursive functions such as `find` rely on.
  if (source.split(/[[{]/, MAX_DEPTH + 1).length > MAX_DEPTH) needsSandbox("parses JSON with many objects in it");
  try {
    return JSON.parse(source) as FilterValue;
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    // The engines word their errors differently.
    return needsSandbox("parses text that is not JSON");
  }
}

function findAllIn(root: FilterValue, args: FilterValue[], run: Run): FilterValue[] {
  return findIn(root, args, Infinity).map((found) => run.stored(found));
}

/** The record's value, which is the first of a filter's inputs. */
const recordValue = (run: Run): FilterValue => run.slots[0];

const MATH = ["abs", "ceil", "floor", "max", "min", "round", "sign", "sqrt", "trunc"] as const;

/** Functions by the name that a filter calls them by. */
export const FUNCTIONS = new Map<string, PlannedFunction>([
  ["Boolean", native(Boolean, unchanged)],
  ["Number", native(Number, numeric)],
  ["String", native(String, primitive)],
  ["isNaN", native(isNaN, numeric)],
  ["parseFloat", native(parseFloat, primitive)],
  ["parseInt", parseInteger],
  ["Number.isInteger", native(Number.isInteger, unchanged)],
  ["Number.isFinite", native(Number.isFinite, unchanged)],
  ["Number.isNaN", native(Number.isNaN, unchanged)],
  ...MATH.map((name): [string, PlannedFunction] => [`Math.${name}`, native(Math[name].bind(Math), numeric)]),
  ["Array.isArray", native(Array.isArray, unchanged)],
  ["Object.keys", ([object]) => Object.keys(present(object))],
  ["Object.values", ([object]) => Object.values(present(object))],
  ["Object.entries", entries],
  ["JSON.stringify", stringify],
  ["JSON.parse", parseJson],
  ["new Date", newDate],
  ["Date.now", () => Date.now()],
  ["Date.parse", ([source]) => parseDate(text(source))],
  ["find", (args, run) => findIn(recordValue(run), args, 1)[0]],
  ["findAll", (args, run) => findAllIn(recordValue(run), args, run)],
]);

const STRING_METHODS = [
  ...(["startsWith", "endsWith", "substring", "charAt", "charCodeAt", "split"] as const),
  ...(["trim", "trimStart", "trimEnd"] as const),
];
/** These are methods of both strings and arrays. */
const SEQUENCE_METHODS = ["slice", "at"] as const;
/** These are too, and on an array their first argument is an item to look for, which may be of any type. */
const LOOKUP_METHODS = ["includes", "indexOf", "lastIndexOf"] as const;

function callOn(object: string | FilterValue[], name: string, args: FilterValue[]): FilterValue {
  const method = (object as unknown as Record<string, Native>)[name] as Native;
  return method.apply(object, args as never[]);
}

function onString(name: string): PlannedMethod {
  return (object, args) => callOn(text(object), name, args.map(primitive));
}

function onSequence(name: string, takesItem: boolean): PlannedMethod {
  const forString = onString(name);
  const convert = (argument: FilterValue, place: number): FilterValue =>
    takesItem && place === 0 ? argument : primitive(argument);
  return (object, args, run) =>
    Array.isArray(object) ? callOn(object, name, args.map(convert)) : forString(object, args, run);
}

function join(object: FilterValue, [separator = ","]: FilterValue[], run: Run): string {
  const between = String(primitive(separator));
  // Count the result's size before it is built.
  for (const item of list(object)) {
    run.made(primitive(item));
    run.made(between);
  }
  return (object as string[]).join(between);
}

/** Checks that the method is JavaScript's or Tyto's own, and not hidden by a field of the same name in the record. */
function withInherited(name: string, object: FilterValue): FilterObject {
  return isObject(object) && !Object.hasOwn(object, name) ? object : wrongType();
}

function searchable(name: string, object: FilterValue, run: Run): FilterObject {
  run.requireBoundedWalk();
  return withInherited(name, object);
}

/** Methods whose arguments are values. The object is never null or undefined. */
export const METHODS = new Map<string, PlannedMethod>([
  ...STRING_METHODS.map((name): [string, PlannedMethod] => [name, onString(name)]),
  ...SEQUENCE_METHODS.map((name): [string, PlannedMethod] => [name, onSequence(name, false)]),
  ...LOOKUP_METHODS.map((name): [string, PlannedMethod] => [name, onSequence(name, true)]),
  ...DATE_METHODS,
  ["toLowerCase", (object) => withKnownCase(text(object)).toLowerCase()],
  ["toUpperCase", (object) => withKnownCase(text(object)).toUpperCase()],
  ["toString", (object, args) => (args.length === 0 ? String(primitive(object)) : wrongType())],
  ["join", join],
  ["hasOwnProperty", (object, [name]) => Object.hasOwn(withInherited("hasOwnProperty", object), primitive(name))],
  ["find", (object, args, run) => findIn(searchable("find", object, run), args, 1)[0]],
  ["findAll", (object, args, run) => findAllIn(searchable("findAll", object, run), args, run)],
]);

/** Runs the user's callback with these arguments. */
export type Visit = (first: FilterValue, second: FilterValue, third: FilterValue, fourth?: FilterValue) => FilterValue;

/** `initial` has the argument after the callback, or is empty if there is none. */
type Iterator = (items: FilterValue[], visit: Visit, run: Run, initial: FilterValue[]) => FilterValue;

function reduce(items: FilterValue[], visit: Visit, _run: Run, initial: FilterValue[]): FilterValue {
  if (initial.length > 0) return items.reduce(visit, initial[0]);
  return items.length > 0 ? items.reduce(visit) : needsSandbox("reduces an empty list with no initial value");
}

/** Methods of arrays whose first argument is a callback. */
export const ITERATORS = new Map<string, Iterator>([
  ["some", (items, visit) => items.some(visit)],
  ["every", (items, visit) => items.every(visit)],
  ["find", (items, visit) => items.find(visit)],
  ["findIndex", (items, visit) => items.findIndex(visit)],
  ["filter", (items, visit) => items.filter(visit)],
  ["forEach", (items, visit) => void items.forEach(visit)],
  ["map", (items, visit, run) => items.map((item, index) => run.stored(visit(item, index, items)))],
  ["flatMap", (items, visit, run) => items.flatMap((item, index) => storedItems(visit(item, index, items), run))],
  ["reduce", reduce],
]);

function storedItems(result: FilterValue, run: Run): FilterValue[] {
  return (Array.isArray(result) ? result : [result]).map((item) => run.stored(item));
}
