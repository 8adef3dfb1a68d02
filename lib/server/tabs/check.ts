import { identify, perform } from "@/lib/gate/gate";
import { problem, type Problem, ProblemError } from "@/lib/gate/problem";
import { currentRuntime } from "@/lib/gate/runtime";
import { parseJson, readUpTo } from "@/lib/http/body";
import { OPERATIONS } from "@/lib/operations";
import { fingerprintOf } from "./fingerprint";
import type { RefreshPacer } from "./pacer";
import { type TabCheck, tabCheckSchema, type TabVerdict } from "./protocol";

const MAX_BODY_BYTES = 64 * 1024;
const NEVER_ABORTED = new AbortController().signal;

/** The operations that a check may repeat, by path. They change nothing, and add no audit entry unless they are denied. */
const REPEATABLE = new Map(
  Object.values(OPERATIONS)
    .filter(({ method, answers, audit }) => method === "GET" && answers === "json" && !audit)
    .map((operation) => [operation.path, operation]),
);

/** Tells an open tab whether its page is still current. protocol.ts describes the exchange. */
export async function checkTab(
  headers: Headers,
  body: AsyncIterable<Uint8Array>,
  pacer: RefreshPacer,
): Promise<TabVerdict | Problem> {
  // The refresh takes the tab to the login page.
  if (!(await isSignedIn(headers))) return { state: "refresh" };
  const { data: check } = tabCheckSchema.safeParse(parseJson(await readUpTo(body, MAX_BODY_BYTES)));
  if (!check) return problem("invalid-input", "The body must list up to eight reads of a page, in at most 64 KiB.");
  return judge(check, headers, pacer);
}

async function isSignedIn(headers: Headers): Promise<boolean> {
  try {
    await identify(headers, currentRuntime(), NEVER_ABORTED);
    return true;
  } catch (error) {
    if (error instanceof ProblemError) return false;
    throw error;
  }
}

async function judge({ reads, shownForMs }: TabCheck, headers: Headers, pacer: RefreshPacer): Promise<TabVerdict> {
  let hasChanged = false;
  let oldest = Date.now();
  for (const { path, input, ok, fingerprint } of reads) {
    const operation = REPEATABLE.get(path);
    // The page may come from another version of Tyto.
    if (!operation) return { state: "refresh" };
    const outcome = await perform(operation, { headers, readInput: () => input });
    const differs = fingerprintOf(operation, outcome) !== fingerprint;
    // An outage, its end, and a change in the caller's own roles do not wait for their turn. A denial ends the check too,
    // and the refreshed page stops checking, so an open tab does not keep adding denials to the audit log.
    if (outcome.ok !== ok || (differs && operation.permission.on === "session")) return { state: "refresh" };
    hasChanged ||= differs;
    if (outcome.ok) oldest = Math.min(oldest, (outcome.data as { asOf?: number }).asOf ?? oldest);
  }
  if (!hasChanged) return { state: "current", ageMs: Date.now() - oldest };
  return { state: pacer.mayRefresh(shownForMs) ? "refresh" : "wait" };
}
