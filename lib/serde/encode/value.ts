// Helpers for the Avro and Protobuf encoders: JSON parsing that keeps every digit, and errors that name the field.
import { LosslessNumber, parse } from "lossless-json";
import { expectedError } from "@/lib/errors/expected-error";
import { float } from "@/lib/serde/binary";
import { MAX_DEPTH } from "@/lib/text/payload-formats";

/** The path to a field, such as `["lines", 0, "sku"]`. */
export type Path = readonly (string | number)[];

/**
 * Tells the user something that their JSON does not show: which union branch was chosen, or what a value was rounded
 * to.
 */
export interface WriteNote {
  path: Path;
  kind: "branch" | "rounded";
  text: string;
}

/** The largest argument that `toPrecision` accepts. */
const MAX_PRECISION = 100;
const NOT_FINITE = ["NaN", "Infinity", "-Infinity"];
const BASE64 = /^[\w+/-]*={0,2}$/;

export function parseExact(json: string): unknown {
  // lossless-json would make a field named `__proto__` the object's prototype, and so silently drop the field.
  if (/"__proto__"\s*:/.test(json)) throw new EncodeError("a member cannot be named __proto__");
  return parse(json);
}

/** A value cannot be encoded, for a reason other than a mismatch with its schema. The user sees the message. */
export class EncodeError extends expectedError("encode") {}

/** A value that does not fit its schema. */
export class MismatchError extends expectedError("schema-mismatch") {
  /** The length of the path to the field. When no branch of a union fits, the deepest error is the most helpful one. */
  readonly depth: number;

  constructor(path: Path, problem: string) {
    const field = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${step}`)).join("");
    const subject = field ? `the field ${field.replace(/^\./, "").slice(0, 200)}` : "it";
    super(`${subject} ${problem}`);
    this.depth = path.length;
  }
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof LosslessNumber);
}

export function membersOf(value: unknown, path: Path): Map<string, unknown> {
  if (!isObject(value)) throw new MismatchError(path, "must be an object");
  if (path.length > MAX_DEPTH) throw new MismatchError(path, `is nested more than ${MAX_DEPTH} levels deep`);
  return new Map(Object.entries(value));
}

export function itemsOf(value: unknown, path: Path): unknown[] {
  if (!Array.isArray(value)) throw new MismatchError(path, "must be a list");
  return value;
}

export function requireString(value: unknown, path: Path): string {
  if (typeof value !== "string") throw new MismatchError(path, "must be a string");
  return value;
}

export function flagOf(value: unknown, path: Path): Buffer {
  if (typeof value !== "boolean") throw new MismatchError(path, "must be true or false");
  return Buffer.of(Number(value));
}

/**
 * Returns a JSON number's text as the user typed it. A string is returned unchanged, because users may put numbers in
 * quotes. Any other value gives "".
 */
export function digitsOf(value: unknown): string {
  if (value instanceof LosslessNumber) return value.value;
  return typeof value === "string" ? value : "";
}

export function integerOf(value: unknown, path: Path, bits: number, signed = true): bigint {
  const digits = digitsOf(value);
  const least = signed ? -(2n ** BigInt(bits - 1)) : 0n;
  const most = least + 2n ** BigInt(bits) - 1n;
  if (/^-?\d{1,20}$/.test(digits) && BigInt(digits) >= least && BigInt(digits) <= most) return BigInt(digits);
  throw new MismatchError(path, `must be a whole number from ${least} to ${most}`);
}

export function floatOf(value: unknown, path: Path, bytes: 4 | 8): Buffer {
  const isNamed = typeof value === "string" && NOT_FINITE.includes(value);
  if (!isNamed && !(value instanceof LosslessNumber)) throw new MismatchError(path, "must be a number");
  const number = Number(digitsOf(value));
  if (!isNamed && !Number.isFinite(bytes === 4 ? Math.fround(number) : number))
    throw new MismatchError(path, "is too large");
  const written = Buffer.alloc(bytes);
  written[bytes === 4 ? "writeFloatLE" : "writeDoubleLE"](number);
  return written;
}

/** The number as it will be stored in a float (4 bytes) or a double (8 bytes). Undefined if no digit is lost. */
export function roundedText(value: unknown, bytes: 4 | 8): string | undefined {
  if (!(value instanceof LosslessNumber)) return undefined;
  const stored = bytes === 4 ? Math.fround(Number(value.value)) : Number(value.value);
  const shown = String(bytes === 4 ? float(stored) : stored);
  const given = significantDigits(value.value);
  // Some languages print 0.1 as 0.10000000000000001. That is the same double, so it does not count as rounding.
  const atGivenLength = stored.toPrecision(Math.min(Math.max(given.length, 1), MAX_PRECISION));
  return given === significantDigits(shown) || given === significantDigits(atGivenLength) ? undefined : shown;
}

function significantDigits(number: string): string {
  const digits = number.replace(/e.*/i, "").replace(/\D/g, "").replace(/^0+/, "");
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  return digits.slice(0, end);
}

export function base64Of(value: unknown, path: Path): Buffer {
  const isBase64 = typeof value === "string" && BASE64.test(value) && value.replace(/=+$/, "").length % 4 !== 1;
  if (!isBase64) throw new MismatchError(path, "must be bytes in base64");
  return Buffer.from(value, "base64");
}

export function varint(value: bigint): Buffer {
  const bytes: number[] = [];
  let rest = BigInt.asUintN(64, value);
  for (; rest > 0x7fn; rest >>= 7n) bytes.push(Number(rest & 0x7fn) | 0x80);
  return Buffer.of(...bytes, Number(rest));
}

export function zigzag(value: bigint | number): Buffer {
  return varint((BigInt(value) << 1n) ^ (BigInt(value) >> 63n));
}
