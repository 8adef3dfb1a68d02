// Dates in planned filters. JavaScript leaves the parsing of other forms than ISO 8601 to each engine, so Node.js and
// the QuickJS sandbox may disagree on those.
import { primitive, wrongType } from "./operations";
import type { FilterValue } from "./plan";
import { needsSandbox } from "./run";

const ISO_8601 =
  /^\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])(?:T(?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d{1,9})?)?(Z|[+-](?:[01]\d|2[0-3]):[0-5]\d)?)?$/;
const DATE_ONLY_LENGTH = "2030-01-31".length;
const DAY_MS = 86_400_000;

export function parseDate(source: string): number {
  const parts = ISO_8601.exec(source);
  if (!parts) return needsSandbox("reads a date that is not in the form 2030-01-31T18:00:00Z");
  const isLocalTime = source.length > DATE_ONLY_LENGTH && parts[1] === undefined;
  return isLocalTime ? requireUtc(new Date(`${source}Z`)).getTime() : Date.parse(source);
}

/** `new Date(…)` with no argument or with one. */
export function newDate(args: FilterValue[]): Date {
  if (args.length === 0) return new Date();
  if (args.length > 1) needsSandbox("builds a date from its parts");
  const [source] = args;
  if (source instanceof Date) return new Date(source.getTime());
  return new Date(typeof source === "string" ? parseDate(source) : Number(primitive(source)));
}

/** Local time is planned only where it equals UTC, and no change of the clocks is near. */
function requireUtc(date: Date): Date {
  const isUtc = [-DAY_MS, 0, DAY_MS].every((shift) => new Date(date.getTime() + shift).getTimezoneOffset() === 0);
  return isUtc ? date : needsSandbox("uses local time, and the server's time zone is not UTC");
}

function date(value: FilterValue): Date {
  return value instanceof Date ? value : wrongType();
}

function validDate(value: FilterValue): Date {
  return Number.isNaN(date(value).getTime()) ? needsSandbox("uses an invalid date") : date(value);
}

const PARTS = ["FullYear", "Month", "Date", "Day", "Hours", "Minutes", "Seconds", "Milliseconds"] as const;

type DateMethod = [name: string, method: (object: FilterValue) => FilterValue];

export const DATE_METHODS: DateMethod[] = [
  ["getTime", (object) => date(object).getTime()],
  ["valueOf", (object) => date(object).getTime()],
  ["toISOString", (object) => validDate(object).toISOString()],
  ...PARTS.flatMap((part): DateMethod[] => {
    const getter = `getUTC${part}` as const;
    return [
      [getter, (object) => date(object)[getter]()],
      [`get${part}`, (object) => requireUtc(validDate(object))[getter]()],
    ];
  }),
];
