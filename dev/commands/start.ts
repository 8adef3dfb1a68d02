import { ensureBuild } from "@/dev/stack/fresh-build";
import { runInForeground } from "@/dev/system/foreground";

export default async function start(args: string[]): Promise<number> {
  await ensureBuild();
  return runInForeground("cli/tyto.js", ["serve", ...args]);
}
