import { clustersOf } from "./clusters";
import type { Findings } from "./entry";
import { checkLogin } from "./login-rules";
import { missing } from "./missing";
import { type Config, SASL_MECHANISMS } from "./schema";

/** What must hold between settings. */
export function checkRules(config: Config, findings: Findings): void {
  for (const { kafka } of clustersOf(config)) {
    checkKafka(kafka, findings);
    checkRegistry(kafka.schemaRegistry, findings);
    checkFormats(kafka, findings);
  }
  checkLogin(config, findings);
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
