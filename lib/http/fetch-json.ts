import { exchange, type Limits } from "./exchange";

/** Follows no redirect, so credentials go nowhere else. A signal in `init` takes over the keeping of the time limit. */
export async function fetchJson(
  url: string,
  init: RequestInit,
  limits: Limits,
): Promise<{ status: number; headers: Headers; body: unknown }> {
  const signal = init.signal ?? AbortSignal.timeout(limits.timeoutMs);
  const send = (): Promise<Response> => fetch(url, { ...init, signal, redirect: "manual", cache: "no-store" });
  const { answer, json } = await exchange(limits, signal, send);
  return { status: answer.status, headers: answer.headers, body: json };
}
