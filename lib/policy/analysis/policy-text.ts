import { stringify } from "yaml";
import type { Binding, Policy } from "@/lib/policy/policy";

/**
 * The text of the roles files, as they were when this policy was loaded. Several files become several YAML documents.
 * A folder may also hold bindings and tests, so only its files that define something are included.
 */
export function rolesTextOf({ texts, roles, masks, approvalRules }: Policy): string {
  const files = texts?.roles ?? [];
  const defining = new Set([...roles.values(), ...masks, ...approvalRules].map(({ place }) => place?.file));
  const included = files.filter(({ file }) => defining.has(file));
  if (files.length === 1 && included[0]) return included[0].text;
  return joinDocuments(included.map(({ file, text }) => `# ${file.split(/[\\/]/).at(-1)}\n${text}`)) || "roles: []\n";
}

/**
 * The text of the bindings file, as it was when this policy was loaded. Bindings may also come from the configuration
 * file. That file holds secrets, so its bindings are written out anew, and its text is never kept.
 */
export function bindingsTextOf({ texts, bindings }: Policy): string {
  const file = texts?.bindings;
  const roleBindings = bindings.filter(({ place }) => place.file !== file?.file).map(asWritten);
  const others = stringify({ roleBindings });
  if (!file) return others;
  return roleBindings.length > 0 ? joinDocuments([file.text, others]) : file.text;
}

function asWritten({ roleName, metadata, subjects, expiresAt }: Binding): object {
  return {
    roleName,
    metadata: metadata.length > 0 ? Object.fromEntries(metadata.map(({ key, value }) => [key, value])) : undefined,
    expiresAt: expiresAt === undefined ? undefined : new Date(expiresAt).toISOString(),
    subjects: subjects.map((subject) => ({ ...subject, place: undefined })),
  };
}

function joinDocuments(texts: readonly string[]): string {
  return texts.map((text) => (text.endsWith("\n") ? text : `${text}\n`)).join("---\n");
}
