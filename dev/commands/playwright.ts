import { ensureChromium } from "@/dev/browser/chromium";
import { PLAYWRIGHT } from "@/dev/suite/stages";
import { runInForeground } from "@/dev/system/foreground";

export default async function playwright(args: string[]): Promise<number> {
  await ensureChromium();
  return runInForeground(PLAYWRIGHT, ["test", ...args]);
}
