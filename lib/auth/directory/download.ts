import { requireTls } from "@/lib/auth/provider-fetch";
import { parseJson, readUpTo } from "@/lib/http/body";
import type { Clock } from "./clock";

const TIMEOUT_SECONDS = 20;
const MAX_ANSWER_MB = 8;

export interface Ask {
  url: string;
  headers?: Record<string, string>;
  /** Makes it a POST. */
  form?: URLSearchParams;
}

export interface Answer {
  url: string;
  status: number;
  headers: Headers;
  /** Undefined unless it is JSON. */
  body: unknown;
}

/** Follows no redirect, so credentials go nowhere else. */
export async function download({ url, headers, form }: Ask, clock: Clock, stop: AbortSignal): Promise<Answer> {
  requireTls(url);
  stop.throwIfAborted();
  const { host } = new URL(url);
  const request = new AbortController();
  const abort = (): void => request.abort();
  const cancelTimeout = clock.after(TIMEOUT_SECONDS * 1000, abort);
  stop.addEventListener("abort", abort);
  try {
    const response = await fetch(url, {
      method: form ? "POST" : "GET",
      headers: { accept: "application/json", "user-agent": "Tyto", ...headers },
      body: form,
      redirect: "manual",
      cache: "no-store",
      signal: request.signal,
    });
    const body = await readUpTo(response.body, MAX_ANSWER_MB * 1024 * 1024);
    if (body) return { url, status: response.status, headers: response.headers, body: parseJson(body) };
  } catch (error) {
    if (request.signal.aborted) throw new Error(`${host} did not answer within ${TIMEOUT_SECONDS} s.`);
    // Only the code: fetch quotes a header that it cannot send, token and all.
    const code = (error as { cause?: { code?: string } }).cause?.code;
    if (code) throw new Error(`The connection to ${host} failed (${code}).`);
    throw new Error(`The request to ${host} cannot be sent. Check the address, and the token for stray characters.`);
  } finally {
    cancelTimeout();
    stop.removeEventListener("abort", abort);
  }
  throw new Error(`The answer of ${host} is over the limit of ${MAX_ANSWER_MB} MB.`);
}
