import { INTEROP_ARGUMENTS } from "@/dev/suite/stages";
import playwright from "./playwright";

export default function interop(args: string[]): Promise<number> {
  return playwright([...INTEROP_ARGUMENTS, ...args]);
}
