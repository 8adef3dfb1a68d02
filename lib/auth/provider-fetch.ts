import { isLoopback } from "@/lib/config/loopback";
import { parseJson, readUpTo } from "@/lib/http/body";
import { loginFailure } from "./failure";

const TIMEOUT_MS = 8000;
const MAX_ANSWER_BYTES = 2 * 1024 * 1024;
/** For a code that was used before, or kept too long. */
const SPENT_CODE_ERRORS = ["invalid_grant", "bad_verification_code"];

/** next-auth checks no signature on an ID token, so trust rests on TLS at every endpoint. */
export function requireTls(address: string): void {
  const { protocol, hostname } = new URL(address);
  if (protocol === "https:" || (protocol === "http:" && isLoopback(hostname))) return;
  throw loginFailure("misconfigured", `${address} must use https`);
}

/** Asks an identity provider for a JSON object. Every way to fail becomes a login failure. */
export async function askProvider(address: string, init: RequestInit = {}): Promise<Record<string, unknown>> {
  requireTls(address);
  const { status, body } = await download(address, init).catch((error: Error) => {
    const cause = error.cause instanceof Error ? error.cause : error;
    throw loginFailure("unreachable", `${address}: ${cause.message || error.message}`);
  });
  if (status >= 500 || status === 429) throw loginFailure("unreachable", `${address} answered ${status}`);
  const answer = asObject(parseJson(body));
  // GitHub sends its errors with status 200.
  if (typeof answer?.error === "string") {
    const code = SPENT_CODE_ERRORS.includes(answer.error) ? "expired" : "refused";
    throw loginFailure(code, `${address} answered ${describeOAuthError(answer.error, answer.error_description)}`);
  }
  if (status !== 200) throw loginFailure("misconfigured", `${address} answered ${status}`);
  if (!answer) throw loginFailure("misconfigured", `${address} did not answer with a JSON object of up to 2 MB`);
  return answer;
}

export function describeOAuthError(error: string, description: unknown): string {
  return (typeof description === "string" ? `${error}: ${description}` : error).slice(0, 500);
}

async function download(address: string, init: RequestInit): Promise<{ status: number; body?: Buffer }> {
  const signal = AbortSignal.timeout(TIMEOUT_MS);
  const response = await fetch(address, { ...init, signal, redirect: "manual", cache: "no-store" });
  return { status: response.status, body: await readUpTo(response.body, MAX_ANSWER_BYTES) };
}

function asObject(value: unknown): Record<string, unknown> | undefined {
  return value && typeof value === "object" ? (value as Record<string, unknown>) : undefined;
}
