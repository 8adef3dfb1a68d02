// What the `tyto` command needs before a console runs. Apart from server/start.ts, so that it loads no Kafka client.
export { hashPassword, MAX_PASSWORD_LENGTH } from "@/lib/auth/plain/hashing";
export { createToken } from "@/lib/auth/service-accounts";
export { loadConfig } from "@/lib/config/load";
export { instant as parseInstant } from "@/lib/config/parse";
export { effectiveSettings } from "@/lib/config/redact";
