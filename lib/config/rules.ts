import type { Findings } from "./entry";
import { hasLogin, hasProvider, listenAddressOf } from "./login-mode";
import { isLoopback } from "./loopback";
import { type Config, SASL_MECHANISMS } from "./schema";

const MIN_SECRET_LENGTH = 10;
const GOOD_SECRET_LENGTH = 32;

/** What must hold between settings. */
export function checkRules(config: Config, findings: Findings): void {
  checkKafka(config.kafka, findings);
  checkRegistry(config.kafka.schemaRegistry, findings);
  checkFormats(config.kafka, findings);
  checkServiceAccounts(config.login.serviceAccounts, findings);
  if (hasProvider(config)) checkProvider(config.login, findings);
  if (hasLogin(config)) checkWithLogin(config, findings);
  else checkWithoutLogin(config, findings);
}

function missing(path: string, why = ""): string {
  return `${path} is not set${why}. Set it in the file, or as ${path.toUpperCase().replaceAll(".", "_")}.`;
}

function checkTls(tls: Config["kafka"]["tls"], path: string, peers: string, { errors, warnings }: Findings): void {
  if (tls.enabled) {
    if (!tls.certFilepath !== !tls.keyFilepath) errors.push(`${path}.certFilepath and keyFilepath go together.`);
    if (tls.insecureSkipTlsVerify) warnings.push(`${path}.insecureSkipTlsVerify is on: ${peers} are not verified.`);
  } else if (tls.caFilepath || tls.certFilepath) warnings.push(`${path} is ignored until ${path}.enabled is true.`);
}

function checkKafka({ brokers, tls, sasl }: Config["kafka"], { errors, warnings }: Findings): void {
  if (brokers.length === 0) errors.push(missing("kafka.brokers"));
  checkTls(tls, "kafka.tls", "brokers", { errors, warnings });

  if (!sasl.enabled) {
    if (sasl.username) warnings.push("kafka.sasl is ignored until kafka.sasl.enabled is true.");
  } else if (!Object.hasOwn(SASL_MECHANISMS, sasl.mechanism)) {
    const supported = Object.keys(SASL_MECHANISMS).join(", ");
    errors.push(`kafka.sasl.mechanism ${sasl.mechanism} is not supported. Use one of ${supported}.`);
  } else for (const key of ["username", "password"] as const) if (!sasl[key]) errors.push(missing(`kafka.sasl.${key}`));
}

function checkRegistry(registry: Config["kafka"]["schemaRegistry"], { errors, warnings }: Findings): void {
  const { enabled, urls, username, password, bearerToken, tls } = registry;
  const path = "kafka.schemaRegistry";
  if (!enabled) {
    if (urls.length > 0) warnings.push(`${path} is ignored until ${path}.enabled is true.`);
    return;
  }
  if (urls.length === 0) errors.push(missing(`${path}.urls`));
  if (username && bearerToken) errors.push(`${path} takes a username or a bearerToken, not both.`);
  if (password && !username) errors.push(missing(`${path}.username`, ", but its password is"));
  checkTls(tls, `${path}.tls`, "registries", { errors, warnings });
}

function checkFormats({ protobuf, messagePack }: Config["kafka"], { errors, warnings }: Findings): void {
  if (messagePack.enabled && messagePack.topicNames.length === 0) {
    warnings.push("kafka.messagePack applies to no topic until kafka.messagePack.topicNames names one.");
  }
  const { enabled, mappings, fileSystem } = protobuf;
  if (!enabled || !fileSystem.enabled) {
    const switches = "kafka.protobuf.enabled and kafka.protobuf.fileSystem.enabled";
    if (mappings.length > 0) warnings.push(`kafka.protobuf.mappings is ignored until ${switches} are true.`);
    return;
  }
  if (fileSystem.paths.length === 0) errors.push(missing("kafka.protobuf.fileSystem.paths"));
  mappings.forEach(({ topicName, keyProtoType, valueProtoType }, index) => {
    const path = `kafka.protobuf.mappings.${index}`;
    if (!topicName) errors.push(missing(`${path}.topicName`));
    if (!keyProtoType && !valueProtoType)
      errors.push(missing(`${path}.valueProtoType`, ", and neither is keyProtoType"));
  });
}

function checkServiceAccounts(accounts: Config["login"]["serviceAccounts"], { errors, warnings }: Findings): void {
  const owners = new Map<string, string>();
  accounts.forEach(({ name, tokenSha256, expiresAt }, index) => {
    if (!name) errors.push(missing(`login.serviceAccounts.${index}.name`));
    if (!tokenSha256) errors.push(missing(`login.serviceAccounts.${index}.tokenSha256`));
    else if (owners.has(tokenSha256)) {
      errors.push(`The service accounts ${owners.get(tokenSha256)} and ${name} have the same token.`);
    }
    owners.set(tokenSha256, name);
    if (expiresAt && Date.parse(expiresAt) <= Date.now()) warnings.push(`A token of ${name} expired at ${expiresAt}.`);
  });
}

function checkProvider({ jwtSecret, oidc }: Config["login"], { errors, warnings }: Findings): void {
  const howTo = "`openssl rand -hex 32` makes a good one.";
  if (!jwtSecret) errors.push(`${missing("login.jwtSecret", ", and login cookies are sealed with it")} ${howTo}`);
  else if (jwtSecret.length < MIN_SECRET_LENGTH) {
    errors.push(`login.jwtSecret needs at least ${MIN_SECRET_LENGTH} characters. ${howTo}`);
  } else if (jwtSecret.length < GOOD_SECRET_LENGTH) {
    warnings.push(`login.jwtSecret is short, and whoever guesses it can sign in as anyone. ${howTo}`);
  }
  for (const key of ["issuerUrl", "clientId", "clientSecret"] as const) {
    if (!oidc[key]) errors.push(missing(`login.oidc.${key}`));
  }
}

function checkWithLogin({ login, business }: Config, { warnings }: Findings): void {
  if (login.anonymousRole) warnings.push("login.anonymousRole is ignored: it applies only when there is no login.");
  if (!business.roleBindingsFilepath) warnings.push("business.roleBindingsFilepath is not set, so nobody can sign in.");
}

function checkWithoutLogin(config: Config, { errors, warnings }: Findings): void {
  const { login, business } = config;
  const nobody = "no login provider is enabled and there is no service account";
  if (login.enabled === true) errors.push(`login.enabled is true, but ${nobody}.`);
  else if (login.enabled === undefined && business.roleBindingsFilepath) {
    errors.push(
      `business.roleBindingsFilepath is set, but ${nobody}, so the bindings would protect nothing. ` +
        "Enable login.oidc, or set login.enabled to false to run without a login.",
    );
  } else if (login.oidc.enabled) warnings.push("login.oidc is ignored, since login.enabled is false.");
  else if (login.oidc.issuerUrl) warnings.push("login.oidc is ignored until login.oidc.enabled is true.");

  const address = listenAddressOf(config) ?? "";
  if (!isLoopback(address) && !login.anonymousRole) {
    errors.push(
      `server.listenAddress is ${address}, but ${nobody}, so anyone who reaches it would be admin. ` +
        "Configure a login, or name the role that every visitor gets in login.anonymousRole (viewer, say).",
    );
  }
}
