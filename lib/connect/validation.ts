import type { Settings } from "./answers";
import type { ConnectClient } from "./client";
import { connectFailure, nothingIf } from "./failure";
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
  const answer = await connect.validate(plugin, settings).catch(nothingIf("invalid", "missing"));
  if (!answer) {
    const sinks = "A sink needs either topics or topics.regex.";
    throw connectFailure(
      "invalid",
      `connector.class: the worker has no such plugin, or cannot run its check. ${sinks}`,
    );
  }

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
