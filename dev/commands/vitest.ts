import { VITEST } from "@/dev/suite/stages";
import { runInForeground } from "@/dev/system/foreground";

export default function vitest(args: string[]): Promise<number> {
  return runInForeground(VITEST, ["run", ...args]);
}
