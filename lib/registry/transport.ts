import { request as requestHttp, type IncomingMessage } from "node:http";
import { request as requestHttps, type RequestOptions } from "node:https";
import { tlsOptions } from "@/lib/config/kafka-connection";
import type { Config } from "@/lib/config/schema";

const TIMEOUT_MS = 2500;
const MAX_ANSWER_BYTES = 4 * 1024 * 1024;

interface Answer {
  status: number;
  /** Null unless it is JSON. */
  body: unknown;
}

/**
 * HTTP to whichever of the registry's addresses answers. Redirects are not followed, so credentials go nowhere else.
 * Errors quote neither an address nor an answer, since a proxy's answer may echo the credentials.
 */
export class RegistryTransport {
  private readonly urls: string[];
  private readonly options: RequestOptions;
  private preferred = 0;

  constructor({ urls, username, password, bearerToken, tls }: Config["kafka"]["schemaRegistry"]) {
    const basic = username && `Basic ${Buffer.from(`${username}:${password}`).toString("base64")}`;
    const authorization = bearerToken ? `Bearer ${bearerToken.trim()}` : basic;
    this.urls = urls;
    this.options = {
      headers: {
        accept: "application/vnd.schemaregistry.v1+json, application/json",
        "content-type": "application/vnd.schemaregistry.v1+json",
        ...(authorization && { authorization }),
      },
      ...(tls.enabled && tlsOptions(tls, "kafka.schemaRegistry.tls")),
    };
  }

  async request(method: string, path: string, body?: object): Promise<Answer> {
    const first = this.preferred;
    for (let attempt = 1; ; attempt++) {
      const index = (first + attempt - 1) % this.urls.length;
      const isLast = attempt >= this.urls.length;
      try {
        const answer = await this.send(new URL(this.urls[index] as string), method, path, body);
        if (answer.status < 500) this.preferred = index;
        if (answer.status < 500 || isLast) return answer;
      } catch (error) {
        if (isLast) throw error;
      }
    }
  }

  private async send(base: URL, method: string, path: string, body?: object): Promise<Answer> {
    const signal = AbortSignal.timeout(TIMEOUT_MS);
    // Given apart from the URL, the path is not normalised, so a subject named `..` stays a subject.
    const options = { ...this.options, method, signal, path: base.pathname.replace(/\/$/, "") + path };
    const chunks: Buffer[] = [];
    let [status, size] = [0, 0];
    try {
      const response = await new Promise<IncomingMessage>((resolve, reject) => {
        (base.protocol === "https:" ? requestHttps : requestHttp)(base, options, resolve)
          .on("error", reject)
          .end(JSON.stringify(body));
      });
      status = response.statusCode ?? status;
      for await (const chunk of response as AsyncIterable<Buffer>) {
        if ((size += chunk.length) > MAX_ANSWER_BYTES) break;
        chunks.push(chunk);
      }
    } catch (error) {
      const { code = "no connection" } = error as NodeJS.ErrnoException;
      const problem = signal.aborted ? `did not answer within ${TIMEOUT_MS / 1000} s` : `cannot be reached (${code})`;
      throw new Error(`the schema registry ${problem}`);
    }
    if (size > MAX_ANSWER_BYTES) throw new Error("the schema registry's answer is over the limit of 4 MB");
    return { status, body: parseOrNull(Buffer.concat(chunks).toString()) };
  }
}

function parseOrNull(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}
