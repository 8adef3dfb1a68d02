import { effectiveSettings, loadConfig } from "@/lib/console/server-setup";

export function runConfigCheck(args: string[]): number {
  const settings = args.filter((arg) => arg !== "--json");
  const loaded = loadConfig(settings, process.env);
  printFindings(loaded);
  if (!loaded.config) return 1;
  const asJson = settings.length < args.length;
  console.log(asJson ? JSON.stringify(effectiveSettings(loaded.config), null, 2) : "The configuration is valid.");
  return 0;
}

export function printFindings({ errors, warnings }: { errors: string[]; warnings: string[] }): void {
  for (const warning of warnings) console.error(`warning: ${warning}`);
  for (const error of errors) console.error(`error: ${error}`);
}
