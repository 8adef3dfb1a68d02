import { nearestWord } from "@/lib/text/suggest";
import { type Entry, type Findings, isUnder } from "./entry";
import { parseSwitch } from "./setting";

// All that Tyto knows about Kowl's and Redpanda Console's other keys. The rest of the code sees one layout.

const MOVED = {
  "enterprise.rbac.rolesFilepath": "business.rolesFilepath",
  "enterprise.rbac.roleBindingsFilepath": "business.roleBindingsFilepath",
  kafkaConnect: "connect",
  schemaRegistry: "kafka.schemaRegistry",
};

/** Protections that Tyto lacks. Switched on, they stop it, since running without them would be running open. */
const REFUSED_WHEN_ENABLED = {};

const REFUSED = {
  authentication: "move these settings to login.oidc or login.plain",
  authorization: "move the bindings to a file and name it in business.roleBindingsFilepath",
  "login.oidc.issuerTls": "add the provider's certificate authority through NODE_EXTRA_CA_CERTS",
  "kafka.sasl.impersonateUser": "Tyto connects to Kafka with one account of its own",
};

const IGNORED = [
  ...["analytics", "cloudHut", "console", "license", "licenseFilepath"],
  ...["owl", "redpanda", "schemaRegistry", "serde", "serveFrontend"],
  ...["clusterVersion", "rackId", "startup"].map((key) => `kafka.${key}`),
  ...["fileSystem.refreshInterval", "git", "importPaths", "schemaRegistry"].map((key) => `kafka.protobuf.${key}`),
  ...["awsMskIam", "gssapi", "oauth", "useHandshake"].map((key) => `kafka.sasl.${key}`),
  ...["compressionLevel", "idleTimeout", "readTimeout"]
    .concat("setBasePathFromXForwardedPrefix", "stripPrefix", "writeTimeout")
    .map((key) => `server.${key}`),
  "business.auditLog.additionalHeaders",
  "enterprise.rbac.enabled",
  "login.keycloak.directory",
  "login.useCookieChunking",
];

/** The sections whose environment variables are looked at, besides the schema's own. */
export const OLDER_SECTIONS = [
  ...["authentication", "authorization", "enterprise"],
  ...["connect", "kafkaConnect", "redpanda", "schemaRegistry", "serde"],
];

/** Returns the entry in today's layout, or nothing once `findings` says what became of it. */
export function translate(entry: Entry, findings: Findings): Entry | undefined {
  const match = (table: Record<string, string>): [string, string] | undefined =>
    Object.entries(table).find(([prefix]) => isUnder(entry.path, prefix));

  const moved = match(MOVED);
  if (moved) return { ...entry, path: [...moved[1].split("."), ...entry.path.slice(moved[0].split(".").length)] };

  const feature = match(REFUSED_WHEN_ENABLED);
  const refused = match(REFUSED);
  const ignored = feature?.[0] ?? refused?.[0] ?? IGNORED.find((prefix) => isUnder(entry.path, prefix));
  if (!ignored) return entry;
  if (entry.value.length === 0) return undefined;

  const switchesOn = feature && isUnder(entry.path, `${feature[0]}.enabled`);
  const switchKey = feature && entry.path[feature[0].split(".").length];
  if (switchKey && !switchesOn && nearestWord(switchKey, ["enabled"])) {
    once(findings.errors, entry, `unknown setting ${feature[0]}.${switchKey}; did you mean ${feature[0]}.enabled?`);
  }
  const cause = isOff(entry) ? undefined : switchesOn ? feature : refused;
  if (cause) once(findings.errors, entry, `${cause[0]} is not supported: ${cause[1]}`);
  else if (ignored === "enterprise.rbac.enabled") {
    if (isOff(entry)) once(findings.warnings, entry, `${ignored} is ignored: roles always apply`);
  } else if (!isOff(entry)) once(findings.warnings, entry, `${ignored} is ignored: Tyto does not use it`);
  return undefined;
}

function isOff({ value }: Entry): boolean {
  try {
    return !parseSwitch(String(value));
  } catch {
    return false;
  }
}

function once(messages: string[], entry: Entry, message: string): void {
  if (!messages.some((earlier) => earlier.endsWith(`: ${message}`))) messages.push(`${entry.origin}: ${message}`);
}
