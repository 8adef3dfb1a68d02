import { headers } from "next/headers";
import { redirect } from "next/navigation";
import { pageAddressOf, safeReturnTo, withReturnTo } from "@/lib/auth/return-to";
import { type OperationResult, perform } from "@/lib/gate/gate";
import type { Operation } from "@/lib/gate/operation";
import { currentRuntime, type RequestScope } from "@/lib/gate/runtime";
import { decodeSegments } from "@/lib/server/api/request-input";
import { fingerprintOf } from "@/lib/server/tabs/fingerprint";
import type { PageRead } from "@/lib/server/tabs/protocol";

type Fields = Record<string, string | string[] | undefined>;

/** What Next.js hands a page or a layout. */
export interface RouteProps {
  params?: Promise<Fields>;
  searchParams?: Promise<Fields>;
}

/**
 * Runs a page's operation, with the path parameters and the query string of the page's URL as its input. If the operation
 * fails, the page is served with the failure's HTTP status.
 */
export async function load<Result>(
  operation: Operation<Result>,
  props: RouteProps = {},
): Promise<OperationResult<Result>> {
  const outcome = await peek(operation, props);
  if (!outcome.ok) currentRuntime().requestScope.getStore()?.setPageStatus(outcome.problem.status);
  return outcome;
}

/**
 * Runs an operation as `load` does, but a failure does not change the page's HTTP status. Use it for data that
 * surrounds the page's main content, such as the sidebar or tabs.
 */
export async function peek<Result>(
  operation: Operation<Result>,
  props: RouteProps = {},
): Promise<OperationResult<Result>> {
  const fields = await fieldsOf(props);
  const outcome = await perform(operation, { headers: await headers(), readInput: () => fields });
  if (!outcome.ok && outcome.problem.code === "not-signed-in") redirect(loginAddress());
  const input = Object.fromEntries(
    Object.entries(fields).filter(([name]) => Object.hasOwn(operation.input.shape, name)),
  );
  const read = { path: operation.path, input, ok: outcome.ok, fingerprint: fingerprintOf(operation, outcome) };
  const scope: RecordingScope | undefined = currentRuntime().requestScope.getStore();
  scope?.reads?.push(read);
  return outcome;
}

type RecordingScope = RequestScope & { reads?: PageRead[] };

/** Runs a page or a layout, and also returns the reads that it made with `load` and `peek`. */
export async function recordReads<Result>(
  render: () => Promise<Result>,
): Promise<{ result: Result; reads: PageRead[] }> {
  // Next.js tries to render each page during the build, when there is no runtime. Asking for the headers stops that.
  await headers();
  const { requestScope } = currentRuntime();
  const outer = requestScope.getStore();
  if (!outer) throw new Error("A page can be rendered only for a request to Tyto's own server.");
  const reads: PageRead[] = [];
  const scope: RecordingScope = { ...outer, reads };
  return { result: await requestScope.run(scope, render), reads };
}

async function fieldsOf({ params, searchParams }: RouteProps): Promise<Fields> {
  // Next.js decodes the query string, but leaves path parameters percent-encoded.
  return { ...(await searchParams), ...decodeSegments((await params) ?? {}) };
}

function loginAddress(): string {
  const asked = pageAddressOf(currentRuntime().requestScope.getStore()?.url ?? "/");
  return withReturnTo("/login", safeReturnTo(asked));
}
