import { nearestWord } from "@/lib/text/suggest";
import type { Binding } from "../policy";
import { quote } from "../vocabulary";
import { flatten, hasOnlyKeys, readFields, readInstant, readList, readText, type Text } from "./fields";
import type { Report } from "./report";
import { readConsole3User, readSubject } from "./subjects";
import type { YamlNode } from "./tree";

export interface KnownRoles {
  names: ReadonlySet<string>;
  /**
   * False if the roles file was not given or could not be parsed. A role that is missing from `names` may then still
   * exist.
   */
  complete: boolean;
}

const FILE = {
  what: "a bindings file",
  required: ["roleBindings"],
  optional: ["requestableRoles"],
  elsewhere: { keys: ["masks", "approvals"], where: 'the roles file, beside "roles"' },
} as const;

export function readBindings(document: YamlNode, roles: KnownRoles, report: Report): Binding[] {
  if (hasOnlyKeys(document, FILE.optional)) return [];
  const authorization = childOf(document, "authorization");
  if (authorization && !childOf(document, "roleBindings")) {
    if (!childOf(authorization, "roleBindings")) {
      report.warning(authorization.place, 'This binds no one: "authorization" holds no "roleBindings".');
    }
    return readConsole3Bindings(document, roles, report);
  }
  const items = readList(readFields(document, FILE, report)?.roleBindings, "roleBindings", report) ?? [];
  return items.flatMap((item) => readBinding(item, "subjects", roles, report) ?? []);
}

/**
 * Reads Redpanda Console 3's `authorization.roleBindings`. It ignores the rest of the document, which is the
 * configuration.
 */
export function readConsole3Bindings(document: YamlNode, roles: KnownRoles, report: Report): Binding[] {
  const items = readList(childOf(childOf(document, "authorization"), "roleBindings"), "roleBindings", report) ?? [];
  return items.flatMap((item) => readBinding(item, "users", roles, report) ?? []);
}

function childOf(tree: YamlNode | undefined, key: string): YamlNode | undefined {
  return tree?.kind === "map" ? tree.entries.get(key)?.value : undefined;
}

function readBinding(
  tree: YamlNode,
  key: "subjects" | "users",
  roles: KnownRoles,
  report: Report,
): Binding | undefined {
  const shape = { what: "a binding", required: ["roleName", key], optional: ["metadata", "expiresAt"] } as const;
  const fields = readFields(tree, shape, report);
  const roleName = readRoleName(fields?.roleName, roles, report);
  const read = key === "subjects" ? readSubject : readConsole3User;
  const subjects = readList(fields?.[key], key, report)?.flatMap((item) => read(item, report) ?? []) ?? [];
  const metadata = readMetadata(fields?.metadata, report);
  const expiresAt = fields?.expiresAt && readExpiry(fields.expiresAt, report);
  return roleName === undefined ? undefined : { roleName, metadata, subjects, expiresAt, place: tree.place };
}

export function readRoleName(tree: YamlNode | undefined, roles: KnownRoles, report: Report): string | undefined {
  const roleName = readText(tree, "the roleName", report);
  if (roleName && !roles.names.has(roleName.text)) reportUndefinedRole(roleName, roles, report);
  return roleName?.text;
}

function readExpiry(tree: YamlNode, report: Report): number | undefined {
  const expiresAt = readInstant(tree, "expiresAt", report);
  if (expiresAt !== undefined && expiresAt <= Date.now()) {
    report.warning(tree.place, `This binding expired at ${new Date(expiresAt).toISOString()}, and gives nothing.`);
  }
  return expiresAt;
}

function reportUndefinedRole({ text, place }: Text, { names, complete }: KnownRoles, report: Report): void {
  const nearest = nearestWord(text, names);
  const hint = nearest === undefined ? "" : ` Did you mean ${quote(nearest)}?`;
  if (complete) report.error(place, `No role is named ${quote(text)}.${hint}`);
  else report.warning(place, `The role ${quote(text)} is not built in, so a roles file must define it.${hint}`);
}

function readMetadata(tree: YamlNode | undefined, report: Report): Binding["metadata"] {
  if (tree?.kind === "map") {
    for (const [key, { keyPlace }] of tree.entries) {
      if (key.toLowerCase() !== "expiresat") continue;
      report.notice(keyPlace, `Under "metadata", ${quote(key)} ends nothing. Put "expiresAt" beside "roleName".`);
    }
    return [...tree.entries].map(([key, { value }]) => ({ key, value: flatten(value) }));
  }
  if (tree && !/^(?:~|null|)$/i.test(flatten(tree))) {
    report.error(tree.place, '"metadata" must be a mapping, such as { name: Finance }.');
  }
  return [];
}
