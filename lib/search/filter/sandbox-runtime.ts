/**
 * Runs inside QuickJS, ahead of the filter. It evaluates to a function that takes the filter and gives back the judge:
 * JSON rows of inputs go in; one digit a row (0 no, 1 match, 2 threw), a semicolon and the first error come out. A slow
 * filter leaves rows for the next call, so that the host sees it make progress.
 */
export const SANDBOX_RUNTIME = String.raw`(function (filter) {
  const { parse } = JSON;
  const { keys, defineProperty } = Object;
  const NativeDate = Date;
  const { now } = Date;
  const NativeBuffer = ArrayBuffer;
  const isObject = (x) => typeof x === "object" && x !== null;
  const sameText = (a, b, ignoreCase) => (ignoreCase ? a.toUpperCase() === b.toUpperCase() : a === b);
  let current;

  function fits(candidate, pattern, ignoreCase) {
    if (typeof pattern === "string") return typeof candidate === "string" && sameText(candidate, pattern, ignoreCase);
    if (!isObject(pattern)) return candidate === pattern;
    return isObject(candidate) && keys(pattern).every((name) => fits(candidate[name], pattern[name], ignoreCase));
  }

  // A callback meets every kind of object on the way, so one that it cannot handle is simply not a match.
  function accepts(callback, object, name) {
    try {
      return callback(object, name);
    } catch (error) {
      if (error instanceof InternalError) throw error;
    }
  }

  function search(root, wanted, ignoreCase, most) {
    const kind = typeof wanted;
    if (kind !== "string" && kind !== "function" && !isObject(wanted)) {
      throw new TypeError("find takes a property name, a callback or a pattern object");
    }
    const found = [];
    (function visit(object) {
      if (!isObject(object)) return;
      if (kind === "object" && fits(object, wanted, ignoreCase)) found.push(object);
      for (const name of keys(object)) {
        if (found.length >= most) return;
        const hit = kind === "string" ? sameText(name, wanted, ignoreCase) : kind === "function" && accepts(wanted, object, name);
        if (hit) found.push(object[name]);
        visit(object[name]);
      }
    })(root);
    return found;
  }

  const define = (target, name, value) => defineProperty(target, name, { value, writable: true, configurable: true });
  const findInArray = Array.prototype.find;
  define(Object.prototype, "find", function (wanted, ignoreCase) { return search(this, wanted, ignoreCase, 1)[0]; });
  define(Object.prototype, "findAll", function (wanted, ignoreCase) { return search(this, wanted, ignoreCase, Infinity); });
  define(Array.prototype, "find", function (wanted, more) {
    return typeof wanted === "function" ? findInArray.call(this, wanted, more) : search(this, wanted, more, 1)[0];
  });
  define(globalThis, "find", (wanted, ignoreCase) => search(current, wanted, ignoreCase, 1)[0]);
  define(globalThis, "findAll", (wanted, ignoreCase) => search(current, wanted, ignoreCase, Infinity));
  define(globalThis, "console", { log() {}, debug() {}, info() {}, warn() {}, error() {} });

  function describe(error) {
    try {
      return "" + String(error);
    } catch {
      return "an error that cannot be shown";
    }
  }

  return function judge(json) {
    const rows = parse(json);
    let verdicts = "";
    let firstError;
    const pause = now() + 200;
    for (let index = 0; index < rows.length && (index === 0 || now() < pause); index++) {
      const row = rows[index];
      try {
        const timestamp = row[5] === null ? undefined : new NativeDate(row[5]);
        verdicts += filter((current = row[0]), row[1], row[2], row[3], row[4], timestamp) ? "1" : "0";
      } catch (error) {
        // With no memory left for an error, QuickJS throws null. So can a filter, which leaves this allocation room.
        if (error === null) new NativeBuffer(1 << 20);
        if (error instanceof InternalError) throw error;
        verdicts += "2";
        firstError ??= describe(error);
      }
    }
    return verdicts + ";" + (firstError ?? "");
  };
})`;
