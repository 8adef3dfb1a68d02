import { formatPlace } from "../diagnostic";
import { BUILT_IN_ROLES, type Role } from "../role";
import { quote } from "../vocabulary";
import { readPermission } from "./permissions";
import { flatten, hasOnlyKeys, readFields, readList, readText } from "./fields";
import type { Report } from "./report";
import type { YamlNode } from "./tree";

const FILE = {
  what: "a roles file",
  required: ["roles"],
  optional: ["masks", "approvals"],
  elsewhere: { keys: ["requestableRoles"], where: 'the bindings file, beside "roleBindings"' },
} as const;
const ROLE = { what: "a role", required: ["name", "permissions"], optional: ["description"] } as const;

export function readRoles(documents: readonly YamlNode[], report: Report): Role[] {
  const roles = new Map<string, Role>();
  for (const tree of documents.flatMap((document) => roleTreesOf(document, report))) {
    const fields = readFields(tree, ROLE, report);
    const name = readText(fields?.name, "the role's name", report);
    const permissions = readList(fields?.permissions, "permissions", report)?.flatMap(
      (item) => readPermission(item, report) ?? [],
    );
    if (!name) continue;

    const earlier = roles.get(name.text)?.place;
    if (earlier) {
      report.error(name.place, `The role ${quote(name.text)} is already defined at ${formatPlace(earlier)}.`);
    } else if (BUILT_IN_ROLES.some((role) => role.name === name.text)) {
      report.error(name.place, `${quote(name.text)} is a built-in role. Give yours another name, or bind that one.`);
    } else {
      const description = fields?.description && flatten(fields.description);
      roles.set(name.text, { name: name.text, description, permissions: permissions ?? [], place: name.place });
    }
  }
  return [...roles.values()];
}

function roleTreesOf(document: YamlNode, report: Report): YamlNode[] {
  // A file may lack `roles`, so that a folder of roles can keep its masks or approval rules in a separate file.
  if (hasOnlyKeys(document, FILE.optional)) return [];
  return readList(readFields(document, FILE, report)?.roles, "roles", report) ?? [];
}
