import { homedir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** Downloads live outside the checkout, so that every clone shares them. */
export const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "tyto");
