import { tlsOptions } from "@/lib/config/kafka-connection";
import type { Config } from "@/lib/config/schema";
import { askJson, type JsonAnswer, type JsonService } from "@/lib/http/json-service";

/** HTTP to whichever of the registry's addresses answers. */
export class RegistryTransport {
  private readonly services: JsonService[];
  private preferred = 0;

  constructor({ urls, username, password, bearerToken, tls }: Config["kafka"]["schemaRegistry"]) {
    const shared = {
      ...{
        name: "the schema registry",
        username,
        password,
        token: bearerToken,
        timeoutMs: 2500,
        maxAnswerMegabytes: 4,
      },
      accept: "application/vnd.schemaregistry.v1+json, application/json",
      tls: tls.enabled ? tlsOptions(tls, "kafka.schemaRegistry.tls") : undefined,
    };
    this.services = urls.map((url) => ({ ...shared, url }));
  }

  async request(method: string, path: string, body?: object): Promise<JsonAnswer> {
    const first = this.preferred;
    for (let attempt = 1; ; attempt++) {
      const index = (first + attempt - 1) % this.services.length;
      const isLast = attempt >= this.services.length;
      try {
        const answer = await askJson(this.services[index] as JsonService, method, path, body);
        if (answer.status < 500) this.preferred = index;
        if (answer.status < 500 || isLast) return answer;
      } catch (error) {
        if (isLast) throw error;
      }
    }
  }
}
