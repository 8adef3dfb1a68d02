import type { DisposableResult, QuickJSContext, QuickJSHandle } from "quickjs-emscripten-core";
import { SearchError } from "@/lib/search/search-error";
import type { JsonValue } from "@/lib/serde/json-value";
import { INPUTS } from "./inputs";
import { type SandboxEngine, MEMORY_MIB } from "./sandbox-engine";
import { SANDBOX_RUNTIME } from "./sandbox-runtime";

const STACK_BYTES = 256 * 1024;

/** How the code in the sandbox reports its result for each record. */
export const RESULT_DIGIT = { noMatch: "0", match: "1", threw: "2" };

/**
 * Runs one filter in a QuickJS context of its own. No Node.js object is exposed to it: only strings go in and out.
 *
 * It has no timeout; `WatchedWorker` ends the thread if a filter hangs. After it has thrown a `SearchError`, its engine
 * must not be used again.
 */
export class Sandbox {
  private readonly context: QuickJSContext;
  private readonly testRows: QuickJSHandle;
  private broken = false;

  constructor(engine: SandboxEngine, code: string) {
    this.context = engine.newContext();
    this.context.runtime.setMaxStackSize(STACK_BYTES);
    // Without the inner function, `const key = …` in a filter would clash with the parameter of that name.
    const filter = `function (${INPUTS.join()}) { return (function () {\n${code}\n})(); }`;
    this.testRows = this.run(() =>
      this.context.evalCode(`${SANDBOX_RUNTIME}(${filter})`, "filter.js", { type: "global" }),
    );
  }

  /**
   * Runs the filter on records that `encodeInputs` has serialized. The returned `results` has one digit for each
   * record, which says whether it matched, did not match or threw (see `RESULT_DIGIT`).
   */
  evaluate(rows: readonly string[], onProgress?: () => void): { results: string; firstError: string } {
    const { context } = this;
    let results = "";
    let firstError = "";
    while (results.length < rows.length) {
      const json = `[${rows.slice(results.length).join()}]`;
      const answer = this.run(() =>
        context.newString(json).consume((text) => context.callFunction(this.testRows, context.undefined, text)),
      ).consume((text) => context.getString(text));
      const end = answer.indexOf(";");
      results += answer.slice(0, end);
      firstError ||= answer.slice(end + 1);
      onProgress?.();
    }
    return { results, firstError };
  }

  dispose(): void {
    if (this.broken) return;
    this.testRows.dispose();
    this.context.dispose();
  }

  private run(work: () => DisposableResult<QuickJSHandle, QuickJSHandle>): QuickJSHandle {
    let cause: string;
    try {
      const result = work();
      if (!result.error) return result.value;
      cause = this.context.getString(result.error);
    } catch (error) {
      // A filter that exhausts the stack or the memory can crash the WebAssembly module, with an error of any class.
      cause = String(error);
    }
    this.broken = true;
    if (/stack/i.test(cause)) throw new SearchError("The filter recursed too deeply, so the search was stopped.");
    if (cause.startsWith("SyntaxError")) throw new SearchError(`The filter cannot run. ${cause}`);
    throw new SearchError(`The filter needed more than ${MEMORY_MIB} MiB of memory, so the search was stopped.`);
  }
}

/** Serializes one record's inputs for the sandbox. Pass `valueJson` if the value is already available as JSON text. */
export function encodeInputs(inputs: readonly JsonValue[], valueJson = encode(inputs[0])): string {
  let row = `[${valueJson}`;
  for (let slot = 1; slot < INPUTS.length; slot++) row += `,${encode(inputs[slot])}`;
  return `${row}]`;
}

/** Like `JSON.stringify`, but keeps -0 and the infinities (as 1e999), which `JSON.stringify` turns into 0 and null. */
function encode(value: JsonValue | undefined): string {
  if (typeof value === "number") {
    if (Number.isFinite(value)) return Object.is(value, -0) ? "-0" : String(value);
    return value < 0 ? "-1e999" : "1e999";
  }
  if (value === null || value === undefined) return "null";
  if (typeof value !== "object") return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(encode).join()}]`;
  let members = "";
  for (const name of Object.keys(value)) members += `${members && ","}${JSON.stringify(name)}:${encode(value[name])}`;
  return `{${members}}`;
}
