import { readFileSync } from "node:fs";
import { type ConnectionOptions, createSecureContext } from "node:tls";
import { type Config, SASL_MECHANISMS } from "./schema";

type Mechanism = keyof typeof SASL_MECHANISMS;

interface KafkaConnection {
  brokers: string[];
  clientId: string;
  tls?: ConnectionOptions;
  sasl?: { mechanism: (typeof SASL_MECHANISMS)[Mechanism]; username: string; password: string };
}

/** Opens the certificate files, and throws what is wrong with them. */
export function kafkaConnection({ brokers, clientId, tls, sasl }: Config["kafka"]): KafkaConnection {
  const { username, password } = sasl;
  return {
    brokers,
    clientId,
    ...(tls.enabled && { tls: tlsOptions(tls, "kafka.tls") }),
    ...(sasl.enabled && { sasl: { mechanism: SASL_MECHANISMS[sasl.mechanism as Mechanism], username, password } }),
  };
}

/** `path` names the section in errors. */
export function tlsOptions(tls: Config["kafka"]["tls"], path: string): ConnectionOptions {
  const readPem = (key: "caFilepath" | "certFilepath" | "keyFilepath"): string | undefined => {
    if (!tls[key]) return undefined;
    const pem = explained(`${path}.${key} cannot be read`, () => readFileSync(tls[key], "utf8"));
    if (!pem.includes("-----BEGIN ")) throw new Error(`${path}.${key}: ${tls[key]} is not a PEM file`);
    return pem;
  };
  const options = {
    ca: readPem("caFilepath"),
    cert: readPem("certFilepath"),
    key: readPem("keyFilepath"),
    passphrase: tls.passphrase || undefined,
    rejectUnauthorized: !tls.insecureSkipTlsVerify,
  };
  explained(`the certificate, key and passphrase under ${path} do not fit`, () => createSecureContext(options));
  return options;
}

function explained<T>(context: string, attempt: () => T): T {
  try {
    return attempt();
  } catch (cause) {
    throw new Error(`${context}: ${(cause as Error).message}`, { cause });
  }
}
