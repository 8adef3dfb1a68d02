import { Agent, request } from "node:http";
import { gunzipSync } from "node:zlib";
import type { ConsoleOptions } from "@/dev/stack/console";
import { ORDERS_TOPIC } from "./large-cluster";

const TEAMS = 10;
const PASSWORD = "a password for the benchmark";

const nameOf = (person: number): string => `person-${person}`;

/** A team sees the topics and groups whose number ends in the team's digit. Odd teams do not see sizes or settings. */
function teamRole(team: number): object {
  const onTopics = team % 2 === 0 ? ["view"] : ["seeTopic", "viewMessages", "viewConsumers"];
  return {
    name: `team-${team}`,
    permissions: [
      { resource: "topics", includes: [`/topic-.*${team}/`], excludes: ["/.*-99.*/"], allowedActions: onTopics },
      { resource: "topics", includes: [ORDERS_TOPIC], allowedActions: ["view"] },
      { resource: "consumerGroups", includes: [`/group-.*${team}/`], allowedActions: ["view"] },
    ],
  };
}

/** One person in five holds a built-in role that shows everything. The others are in one or two teams. */
function rolesOf(person: number): string[] {
  if (person % 5 === 0) return [["viewer", "editor", "admin"][person % 3] ?? ""];
  return [...new Set([person % TEAMS, (person + Math.floor(person / TEAMS) * 3) % TEAMS])].map(
    (team) => `team-${team}`,
  );
}

/** The number of a topic, and of a group, that this person may see. */
export function numberVisibleTo(person: number): number {
  return 100 + person;
}

/** The configuration and policy for a company of `size` people, who sign in with passwords. */
export function companyOf(size: number): ConsoleOptions {
  const people = Array.from({ length: size }, (_, person) => person);
  const credentials = people.map((person) => ({ username: nameOf(person), password: PASSWORD }));
  const roleBindings = [...new Set(people.flatMap(rolesOf))].map((roleName) => ({
    roleName,
    subjects: people
      .filter((person) => rolesOf(person).includes(roleName))
      .map((person) => ({ kind: "user", provider: "Plain", name: nameOf(person) })),
  }));
  return {
    config: { login: { enabled: true, jwtSecret: "benchmark-".repeat(7), plain: { enabled: true, credentials } } },
    roles: { roles: Array.from({ length: TEAMS }, (_, team) => teamRole(team)) },
    bindings: { roleBindings },
  };
}

interface Answer {
  status: number;
  retryAfterMs: number;
  cookies: string[];
  /** Decompressing is put off until it is needed, because the benchmark shares its cores with the server. */
  text: () => string;
}

/** One person's browser, with its own connection and login cookie. It uses `node:http`, which costs less than `fetch`. */
export class Browser {
  private readonly agent = new Agent({ keepAlive: true });
  private cookie = "";

  constructor(
    private readonly origin: string,
    readonly person: number,
  ) {}

  async signIn(): Promise<void> {
    const form = new URLSearchParams({ username: nameOf(this.person), password: PASSWORD });
    const { cookies } = await this.send("/login/plain", { body: String(form) });
    this.cookie = cookies.map((cookie) => cookie.split(";")[0]).join("; ");
    if (!this.cookie.includes(".session=")) throw new Error(`${nameOf(this.person)} could not sign in.`);
  }

  /** Like `send`, but throws unless the status is 200. */
  async load(path: string, options?: { body?: string; headers?: Record<string, string> }): Promise<Answer> {
    const answer = await this.send(path, options);
    if (answer.status !== 200) throw new Error(`${path} answered ${answer.status}: ${answer.text().slice(0, 300)}`);
    return answer;
  }

  send(path: string, { body, headers }: { body?: string; headers?: Record<string, string> } = {}): Promise<Answer> {
    const options = {
      agent: this.agent,
      method: body === undefined ? "GET" : "POST",
      headers: { cookie: this.cookie, origin: this.origin, "accept-encoding": "gzip", ...headers },
    };
    return new Promise((resolve, reject) => {
      const sent = request(this.origin + path, options, (response) => {
        const chunks: Buffer[] = [];
        const isCompressed = response.headers["content-encoding"] === "gzip";
        response.on("data", (chunk: Buffer) => chunks.push(chunk)).on("error", reject);
        response.on("end", () =>
          resolve({
            status: response.statusCode ?? 0,
            retryAfterMs: 1000 * Number(response.headers["retry-after"] ?? 0),
            cookies: response.headers["set-cookie"] ?? [],
            text: () => String(isCompressed ? gunzipSync(Buffer.concat(chunks)) : Buffer.concat(chunks)),
          }),
        );
      });
      sent.on("error", reject).end(body);
    });
  }

  /** Closes the connections, which fails the requests that are under way. */
  disconnect(): void {
    this.agent.destroy();
  }
}
