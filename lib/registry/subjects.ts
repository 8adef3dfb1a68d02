import { z } from "zod";
import { Cached } from "@/lib/kafka/cache";
import { ask, type RegisteredSchema, SCHEMA } from "./answers";
import type { RegistryTransport } from "./transport";

const PLACE = z.object({ subject: z.string(), version: z.number() });
const VERSION = SCHEMA.extend({ ...PLACE.shape, id: z.number() });
const NUMBERS = z.array(z.number());
const LEVEL = z.object({ compatibilityLevel: z.string().optional() });
const VERDICT = z.object({ is_compatible: z.boolean(), messages: z.array(z.string()).nullish() });

export type Place = z.infer<typeof PLACE>;
export type SubjectVersion = z.infer<typeof VERSION>;
export type Candidate = Omit<RegisteredSchema, "id">;

const pathOf = (subject: string): string => `/subjects/${encodeURIComponent(subject)}`;
const configOf = (subject?: string): string =>
  subject === undefined ? "/config" : `/config/${encodeURIComponent(subject)}`;

/** The registry's subjects, whoever may see them. What is absent is empty or undefined; failures are as for `ask`. */
export class Subjects {
  /** The live names, shared by all users, for look-ups that come with every key pressed. */
  readonly recentNames = new Cached(() => this.names(false));

  constructor(private readonly transport: RegistryTransport) {}

  async names(deleted: boolean): Promise<string[]> {
    return (await this.get(z.array(z.string()), `/subjects?deleted=${deleted}`)) ?? [];
  }

  async versions(subject: string, deleted: boolean): Promise<number[]> {
    const versions = await this.get(NUMBERS, `${pathOf(subject)}/versions?deleted=${deleted}`);
    return versions?.sort((a, b) => a - b) ?? [];
  }

  /** A number finds a soft-deleted version too. */
  version(subject: string, version: number | "latest"): Promise<SubjectVersion | undefined> {
    return this.get(VERSION, `${pathOf(subject)}/versions/${version}?deleted=${version !== "latest"}`);
  }

  async placesOf(id: number, deleted: boolean): Promise<Place[]> {
    return (await this.get(z.array(PLACE), `/schemas/ids/${id}/versions?deleted=${deleted}`)) ?? [];
  }

  /** The ids of the schemas that refer to this version. */
  async referrers({ subject, version }: Place): Promise<number[]> {
    return (await this.get(NUMBERS, `${pathOf(subject)}/versions/${version}/referencedby`)) ?? [];
  }

  /** A subject's own level, or with no subject the registry's default. */
  async level(subject?: string): Promise<string | null> {
    return (await this.get(LEVEL, configOf(subject)))?.compatibilityLevel ?? null;
  }

  /** Null returns a subject to the default. */
  async setLevel(subject: string | undefined, compatibility: string | null): Promise<void> {
    if (compatibility === null) await this.change("DELETE", configOf(subject));
    else await this.change("PUT", configOf(subject), { compatibility });
  }

  /** The version of the subject that already holds this schema. */
  find(subject: string, candidate: Candidate): Promise<SubjectVersion | undefined> {
    return ask(this.transport, VERSION, "POST", pathOf(subject), candidate);
  }

  /** Why the subject's level forbids this schema; undefined if it does not. */
  async objections(subject: string, candidate: Candidate): Promise<string[] | undefined> {
    const path = `/compatibility${pathOf(subject)}/versions?verbose=true`;
    const verdict = await ask(this.transport, VERDICT, "POST", path, candidate);
    return verdict?.is_compatible === false ? (verdict.messages ?? []) : undefined;
  }

  register(subject: string, candidate: Candidate): Promise<void> {
    return this.change("POST", `${pathOf(subject)}/versions`, candidate);
  }

  remove(subject: string, version: number | undefined, permanent: boolean): Promise<void> {
    return this.change("DELETE", `${pathOf(subject)}${version ? `/versions/${version}` : ""}?permanent=${permanent}`);
  }

  private get<Shape extends z.ZodType>(shape: Shape, path: string): Promise<z.output<Shape> | undefined> {
    return ask(this.transport, shape, "GET", path);
  }

  private async change(method: string, path: string, body?: object): Promise<void> {
    await ask(this.transport, z.unknown(), method, path, body).finally(() => this.recentNames.expire());
  }
}
