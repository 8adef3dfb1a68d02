import type { Settings } from "./answers";
import type { ConnectClient } from "./client";
import { connectFailure, connectFailureOf } from "./failure";
import { Scrubber } from "./scrub";
import { hasReference, hasSecretName } from "./secret-shapes";

const WITHHELD = "The plugin refuses this. Its words are withheld, since they may quote a config provider's value.";

export interface CheckedSetting {
  name: string;
  type: string;
  required: boolean;
  secret: boolean;
  default: string | null;
  documentation: string;
  group: string;
  errors: string[];
}

/** The plugin's verdict on each of its settings. It holds no value, and no secret. */
export async function validate(
  draft: { settings: Settings; secrets: ReadonlySet<string> },
  connect: ConnectClient,
): Promise<CheckedSetting[]> {
  const { settings, secrets } = draft;
  const plugin = settings["connector.class"]?.trim();
  if (!plugin) throw connectFailure("invalid", "connector.class: it is missing.");
  const answer = await connect.validate(plugin, settings).catch(async (error: unknown) => {
    if (connectFailureOf(error)?.kind === "unreachable") throw error;
    // A worker answers 500 for a plugin that it lacks. It also knows each by its short name, with or without "Connector".
    const names = (await connect.plugins()).flatMap((each) => [each.class, each.class.split(".").at(-1)]);
    if (names.includes(plugin) || names.includes(`${plugin}Connector`)) throw error;
    throw connectFailure("invalid", "connector.class: this Connect cluster has no such plugin.");
  });

  const scrubber = new Scrubber(draft);
  function safe(name: string, error: string): string {
    if (error === `Missing required configuration "${name}" which has no default value.`) return "This is required.";
    const value = settings[name] ?? "";
    // Kafka's own check of one value. Scrubbing the editor's own words would tell them when they had guessed a secret.
    const own = `Invalid value ${value.trim()} for configuration ${name}: `;
    if (!secrets.has(name) && !hasReference(value) && error.startsWith(own)) {
      return scrubber.text(error.slice(own.length));
    }
    return scrubber.isBlind ? WITHHELD : scrubber.text(error);
  }

  const byName = new Map<string, CheckedSetting>();
  for (const { definition, value } of answer.configs) {
    const name = definition?.name ?? value?.name;
    if (name === undefined) continue;
    const type = definition?.type ?? "STRING";
    const errors = (value?.errors ?? []).map((error) => safe(name, error ?? "This is not valid."));
    byName.set(name, {
      name,
      type,
      required: definition?.required ?? false,
      secret: type === "PASSWORD" || secrets.has(name) || (type === "STRING" && hasSecretName(name)),
      default: type === "PASSWORD" ? null : (definition?.default_value ?? null),
      documentation: definition?.documentation ?? "",
      group: definition?.group ?? "",
      errors: [...new Set([...(byName.get(name)?.errors ?? []), ...errors])],
    });
  }
  return [...byName.values()];
}
