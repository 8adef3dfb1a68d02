import type { KafkaAddresses } from "@/dev/kafka";
import { launchConsole, type ConsoleOptions, type Settings } from "@/dev/stack/console";

export interface SharedStack extends KafkaAddresses {
  url: string;
  settings: Settings;
  registryUrl: string;
  connectUrl: string;
  brokerControlUrl: string;
  loginsFolder: string;
}

/** What the global set-up started. Call it inside a test or hook: specs are also loaded just to be listed. */
export function stack(): SharedStack {
  if (!process.env.TYTO_E2E_STACK) throw new Error("The stack exists only while Playwright runs tests.");
  return JSON.parse(process.env.TYTO_E2E_STACK);
}

/**
 * Starts a further Tyto, which the caller stops. It has the stack's brokers, provider, secret and policy unless the
 * options say otherwise, so saved logins work on it too.
 */
export function startConsole(options: ConsoleOptions = {}) {
  return launchConsole(stack().settings, options);
}
