import { LOGIN } from "./login-schema";
import { broker, oneOf, origin, port, serviceUrl } from "./parse";
import { list, optional, records, secret, section, text, toggle, type ValueOf, withDefault } from "./setting";
import { topicPattern } from "./topic-pattern";

const LOG_LEVELS = ["debug", "info", "warn", "error", "fatal"] as const;

const TLS = section({
  enabled: toggle(false),
  caFilepath: text(),
  certFilepath: text(),
  keyFilepath: text(),
  passphrase: secret(),
  insecureSkipTlsVerify: toggle(false),
});

/** Every setting, in Kowl's layout. The YAML keys, environment variables and flags all come from here. */
export const SCHEMA = section({
  kafka: section({
    brokers: list(broker),
    clientId: text("tyto"),
    readOnly: toggle(false),
    tls: TLS,
    sasl: section({
      enabled: toggle(false),
      mechanism: withDefault((word) => word.toUpperCase(), "PLAIN"),
      username: text(),
      password: secret(),
    }),
    schemaRegistry: section({
      enabled: toggle(false),
      urls: list(serviceUrl),
      username: text(),
      password: secret(),
      bearerToken: secret(),
      tls: TLS,
    }),
    protobuf: section({
      enabled: toggle(false),
      mappings: records({ topicName: withDefault(topicPattern, ""), keyProtoType: text(), valueProtoType: text() }),
      fileSystem: section({ enabled: toggle(false), paths: list() }),
    }),
    messagePack: section({ enabled: toggle(false), topicNames: list(topicPattern) }),
  }),
  server: section({
    listenAddress: text(),
    listenPort: withDefault(port, 8080),
    publicUrl: optional(origin),
  }),
  logger: section({
    level: withDefault(oneOf(LOG_LEVELS, { trace: "debug", warning: "warn", panic: "fatal" }), "info"),
  }),
  business: section({
    rolesFilepath: optional(String),
    roleBindingsFilepath: optional(String),
    auditLog: section({
      enabled: toggle(false),
      stdout: toggle(undefined),
      filepath: optional(String),
      topic: optional(String),
    }),
  }),
  login: LOGIN,
});

export type Config = ValueOf<typeof SCHEMA>;

export const SASL_MECHANISMS = {
  PLAIN: "plain",
  "SCRAM-SHA-256": "scram-sha-256",
  "SCRAM-SHA-512": "scram-sha-512",
} as const;
