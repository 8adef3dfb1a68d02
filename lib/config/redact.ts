import { listenAddressOf } from "./login-mode";
import { type Config, CONFIG_SCHEMA } from "./schema";
import type { ConfigSetting } from "./setting";

/** All settings, including defaults, with secrets replaced by "[hidden]" so that they are safe to print. */
export function effectiveSettings(config: Config): unknown {
  return redact(CONFIG_SCHEMA, {
    ...config,
    server: { ...config.server, listenAddress: listenAddressOf(config) ?? "" },
  });
}

function redact(setting: ConfigSetting, value: unknown): unknown {
  if (setting.kind === "records") return (value as unknown[]).map((item) => redact(setting.item, item));
  if ("secretQuery" in setting) return String(value).replace(/\?.*/s, "?[hidden]");
  if ("secret" in setting && Array.isArray(value)) return value.map(() => "[hidden]");
  if ("secret" in setting && value) return "[hidden]";
  if (setting.kind !== "section") return value ?? null;
  const values = value as Record<string, unknown>;
  return Object.fromEntries(Object.entries(setting.fields).map(([key, field]) => [key, redact(field, values[key])]));
}
