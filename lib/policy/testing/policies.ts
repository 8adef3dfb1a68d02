import { formatDiagnostic } from "../diagnostic";
import { parsePolicy } from "../parse/parse-policy";

type Content = string | object[];

const source = (file: string, key: string, content: Content) => ({
  file,
  text: typeof content === "string" ? content : JSON.stringify({ [key]: content }, null, 1),
});

export function parse(roles: Content, bindings: Content = []) {
  return parsePolicy({
    roles: [source("roles.yaml", "roles", roles)],
    bindings: source("bindings.yaml", "roleBindings", bindings),
  });
}

export function policyOf(roles: Content, bindings: Content = []) {
  const { policy, diagnostics } = parse(roles, bindings);
  if (!policy) throw new Error(diagnostics.map(formatDiagnostic).join("\n"));
  return policy;
}

export const messagesOf = (roles: Content, bindings: Content = []) =>
  parse(roles, bindings).diagnostics.map(formatDiagnostic);

/** Parses record rules, each given as it is written under `records`. */
export function rulesOf(...written: object[]) {
  const permissions = written.map((records) => ({
    resource: "topics",
    includes: ["*"],
    allowedActions: ["view"],
    records,
  }));
  return policyOf([{ name: "reader", permissions }])
    .roles.get("reader")
    .permissions.map(({ records }) => records);
}
