import type { Logger } from "pino";
import type { Config } from "@/lib/config/schema";
import { HttpError } from "@/lib/http/exchange";
import { fetchJson } from "@/lib/http/fetch-json";

const LIMITS = { name: "The webhook for requests", timeoutMs: 10_000, maxAnswerMegabytes: 1 };

/**
 * Posts the link to a new request, in the form that Slack's incoming webhooks accept. It sends nothing else, because
 * the channel's readers may not be allowed to know the asker, the role or the topic. It never rejects: the request
 * stands, and the sidebar shows it. The webhook's URL is a secret, so no message contains it.
 */
export async function announceRequest({ business, server }: Config, id: string, log: Logger): Promise<void> {
  const { webhookUrl } = business.requests;
  if (!webhookUrl) return;
  const body = JSON.stringify({ text: `${server.publicUrl}${server.basePath}/requests/${id}` });
  const headers = { "content-type": "application/json" };
  try {
    const { status } = await fetchJson(webhookUrl, { method: "POST", headers, body }, LIMITS);
    if (status >= 300) log.warn({ request: id }, `${LIMITS.name} answered with the status ${status}.`);
  } catch (error) {
    // Nobody awaits this call, so a rejection would end the process.
    log.warn({ request: id }, error instanceof HttpError ? `${error.message}.` : `${LIMITS.name} failed.`);
  }
}
