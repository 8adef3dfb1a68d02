import { randomUUID } from "node:crypto";

export interface Schema {
  schema: string;
  schemaType: string;
  references: { name: string; subject: string; version: number }[];
}

export interface Stored extends Schema {
  id: number;
  guid: string;
}

export interface Version {
  subject: string;
  version: number;
  stored: Stored;
  deleted: boolean;
}

/** The first three digits of the code are the HTTP status. */
export class RegistryError extends Error {
  constructor(
    readonly code: number,
    message: string,
  ) {
    super(message);
  }
}

/** The layout of a JSON text does not make another schema. */
const identity = ({ schema, schemaType, references }: Schema): string =>
  JSON.stringify([
    schemaType === "PROTOBUF" ? schema : schema.replaceAll(/("(?:[^"\\]|\\.)*")|\s+/g, "$1"),
    schemaType,
    references,
  ]);

/** Empty for the default context. */
const contextOf = (subject: string): string => /^:\.([^:]*):/.exec(subject)?.[1] ?? "";

/** Subjects and their versions, in memory. */
export class Store {
  private versions: Version[] = [];
  private readonly lastIds = new Map<string, number>();

  subjects(withDeleted: boolean): string[] {
    return [...new Set(this.where(() => true, withDeleted).map(({ subject }) => subject))].sort();
  }

  where(test: (version: Version) => boolean, withDeleted = false): Version[] {
    return this.versions.filter((version) => (withDeleted || !version.deleted) && test(version));
  }

  versionsOf(subject: string, withDeleted = false): Version[] {
    const versions = this.where((each) => each.subject === subject, withDeleted);
    if (versions.length === 0) throw new RegistryError(40401, `Subject '${subject}' not found.`);
    return versions;
  }

  version(subject: string, name: string, withDeleted = false): Version {
    if (!/^([1-9]\d*|latest|-1)$/.test(name)) throw new RegistryError(42202, `'${name}' is not a valid version.`);
    const versions = this.versionsOf(subject, withDeleted);
    const found = Number(name) > 0 ? versions.find(({ version }) => version === Number(name)) : versions.at(-1);
    if (!found) throw new RegistryError(40402, `Version ${name} not found.`);
    return found;
  }

  /** An id means something only within a context: that of the subject `beside`. */
  schema(key: "id" | "guid", value: string, beside = ""): Stored {
    const versions = key === "id" ? this.inContextOf(beside) : this.versions;
    const found = versions.find(({ stored }) => String(stored[key]) === value);
    if (!found) throw new RegistryError(40403, `Schema ${value} not found.`);
    return found.stored;
  }

  find(subject: string, schema: Schema): Version | undefined {
    return this.where((each) => each.subject === subject && identity(each.stored) === identity(schema))[0];
  }

  /** The same schema has the same id under every subject of a context. */
  add(subject: string, schema: Schema): Version {
    const same = this.inContextOf(subject).find(({ stored }) => identity(stored) === identity(schema))?.stored;
    const last = this.where((each) => each.subject === subject, true).at(-1)?.version ?? 0;
    const stored = same ?? { ...schema, id: this.nextId(contextOf(subject)), guid: randomUUID() };
    const version = { subject, version: last + 1, stored, deleted: false };
    this.versions.push(version);
    return version;
  }

  /** The texts that a schema stands on, then its own. */
  texts({ schema, references }: Schema): string[] {
    const referenced = references.map(({ subject, version }) => this.version(subject, String(version), true).stored);
    return [...new Set([...referenced.flatMap((each) => this.texts(each)), schema])];
  }

  referrers({ subject, version }: Version): number[] {
    const refers = ({ stored }: Version): boolean =>
      stored.references.some((each) => each.subject === subject && each.version === version);
    return [...new Set(this.where(refers).map(({ stored }) => stored.id))];
  }

  deleteSubject(subject: string, permanent: boolean): number[] {
    const versions = this.versionsOf(subject, true);
    const live = versions.filter(({ deleted }) => !deleted);
    if (permanent && live.length > 0)
      throw new RegistryError(40405, `Subject '${subject}' must be soft-deleted first.`);
    if (!permanent && live.length === 0)
      throw new RegistryError(40404, `Subject '${subject}' is already soft-deleted.`);
    return this.remove(permanent ? versions : live, permanent);
  }

  deleteVersion(subject: string, name: string, permanent: boolean): number {
    const found = this.version(subject, name, permanent || Number(name) > 0);
    if (permanent && !found.deleted) throw new RegistryError(40407, `Version ${name} must be soft-deleted first.`);
    if (!permanent && found.deleted) throw new RegistryError(40406, `Version ${name} is already soft-deleted.`);
    this.remove([found], permanent);
    return found.version;
  }

  private inContextOf(subject: string): Version[] {
    return this.where((each) => contextOf(each.subject) === contextOf(subject), true);
  }

  private nextId(context: string): number {
    const id = (this.lastIds.get(context) ?? 0) + 1;
    this.lastIds.set(context, id);
    return id;
  }

  private remove(doomed: Version[], permanent: boolean): number[] {
    if (doomed.some((version) => this.referrers(version).length > 0)) {
      throw new RegistryError(42206, "Another schema refers to this one.");
    }
    for (const version of doomed) version.deleted = true;
    if (permanent) this.versions = this.versions.filter((version) => !doomed.includes(version));
    return doomed.map(({ version }) => version);
  }
}
