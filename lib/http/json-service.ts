import { type IncomingMessage, request as requestHttp } from "node:http";
import { request as requestHttps } from "node:https";
import type { ConnectionOptions } from "node:tls";
import { parseJson, readUpTo } from "./body";

export interface JsonService {
  /** The subject of an error's sentence: "the schema registry". */
  name: string;
  url: string;
  username: string;
  password: string;
  token: string;
  tls?: ConnectionOptions;
  accept?: string;
  timeoutMs: number;
  maxAnswerMegabytes: number;
}

export interface JsonAnswer {
  status: number;
  /** Null unless it is JSON. */
  body: unknown;
}

/**
 * One request. Redirects are not followed, so credentials go nowhere else. Errors quote neither an address nor an
 * answer, since a proxy's answer may echo the credentials.
 */
export async function askJson(service: JsonService, method: string, path: string, body?: object): Promise<JsonAnswer> {
  const { name, timeoutMs, maxAnswerMegabytes } = service;
  const base = new URL(service.url);
  const signal = AbortSignal.timeout(timeoutMs);
  const payload = body && JSON.stringify(body);
  const headers = headersFor(service, payload);
  // Given apart from the URL, the path is not normalised, so a name such as `..` stays a name.
  const options = { ...service.tls, method, headers, signal, path: base.pathname.replace(/\/$/, "") + path };
  let status: number;
  let bytes: Buffer | undefined;
  try {
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      const request = base.protocol === "https:" ? requestHttps : requestHttp;
      request(base, options, resolve).on("error", reject).end(payload);
    });
    status = response.statusCode ?? 0;
    bytes = await readUpTo(response, maxAnswerMegabytes * 1024 * 1024);
  } catch (error) {
    const { code = "no connection" } = error as NodeJS.ErrnoException;
    const problem = signal.aborted ? `did not answer within ${timeoutMs / 1000} s` : `cannot be reached (${code})`;
    throw new Error(`${name} ${problem}`);
  }
  if (!bytes) throw new Error(`${name}'s answer is over the limit of ${maxAnswerMegabytes} MB`);
  return { status, body: parseJson(bytes) ?? null };
}

function headersFor({ username, password, token, accept }: JsonService, payload?: string): Record<string, string> {
  const basic = username && `Basic ${Buffer.from(`${username}:${password}`).toString("base64")}`;
  const authorization = token ? `Bearer ${token.trim()}` : basic;
  return {
    accept: accept ?? "application/json",
    ...(authorization && { authorization }),
    ...(payload && { "content-type": "application/json", "content-length": String(Buffer.byteLength(payload)) }),
  };
}
