import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Diagnostic } from "@/lib/policy/diagnostic";
import { parsePolicy, type PolicyResult } from "@/lib/policy/parse/parse-policy";
import type { PolicyFile } from "@/lib/policy/parse/tree";
import { readTextFile } from "@/lib/text/read";

export interface PolicyPaths {
  /** A file, or a folder of `.yaml` and `.yml` files. */
  rolesPath?: string;
  bindingsPath?: string;
  /** The configuration file, if it has bindings in Redpanda Console 3's `authorization.roleBindings`. */
  configPath?: string;
  /**
   * Set by commands that only check files. If there is no `rolesPath`, a binding to an unknown role is then a warning,
   * not an error.
   */
  rolesMayBeLeftOut?: boolean;
}

const MAX_FILE_BYTES = 8 * 1024 * 1024;
const MAX_FILES = 2000;

/**
 * Reads and parses the policy files. A file that cannot be read does not throw: it becomes an error in `diagnostics`.
 */
export function loadPolicyFiles({ rolesPath, bindingsPath, configPath, rolesMayBeLeftOut }: PolicyPaths): PolicyResult {
  const diagnostics: Diagnostic[] = [];
  const attempt = <Value>(file: string | undefined, read: (file: string) => Value): Value | undefined => {
    if (file === undefined) return undefined;
    try {
      return read(file);
    } catch (error) {
      // `read` only lists a folder or reads a file, so any error means that this path cannot be used.
      diagnostics.push({ severity: "error", file, line: 1, column: 1, message: (error as Error).message });
      return undefined;
    }
  };

  const rolesFromFolder = rolesPath !== undefined && isFolder(rolesPath);
  const roleFiles = attempt(rolesPath, (path) => (rolesFromFolder ? yamlFilesIn(path) : [path]));
  const sources = {
    roles: roleFiles?.flatMap((file) => attempt(file, readSource) ?? []),
    rolesFromFolder,
    rolesLeftOut: rolesMayBeLeftOut && rolesPath === undefined,
    bindings: attempt(bindingsPath, readSource),
    config: attempt(configPath, readSource),
  };
  if (diagnostics.length > 0) return { diagnostics };
  const result = parsePolicy(sources);
  const texts = { roles: sources.roles ?? [], bindings: sources.bindings };
  return result.policy ? { ...result, policy: { ...result.policy, texts } } : result;
}

/**
 * Returns a string that changes whenever one of the files does. It follows symbolic links, so it also changes when
 * Kubernetes updates a mounted ConfigMap by swapping a link.
 */
export function versionOfPolicyFiles({ rolesPath, bindingsPath, configPath }: PolicyPaths): string {
  const versionOf = (path: string): string => {
    try {
      const stats = statSync(path);
      return stats.isDirectory()
        ? yamlFilesIn(path).map(versionOf).join()
        : [path, stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join();
    } catch {
      // The file may be missing for a moment while it is replaced. If it stays unreadable, the reload reports why.
      return "unreadable";
    }
  };
  return [rolesPath, bindingsPath, configPath].map((path) => path && versionOf(path)).join();
}

function readSource(file: string): PolicyFile {
  return { file, text: readTextFile(file, MAX_FILE_BYTES) };
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    // The path cannot be examined, so report that it is not a folder. The caller then tries to read the path as a file,
    // and reports why that fails.
    return false;
  }
}

/**
 * Lists the YAML files in a folder. It skips names that start with a dot, such as editors' lock files and the `..data`
 * folder of a mounted Kubernetes ConfigMap.
 */
function yamlFilesIn(folder: string): string[] {
  const names = readdirSync(folder).filter((name) => /^[^.].*\.ya?ml$/i.test(name));
  if (names.length === 0) throw new Error("This folder holds no .yaml or .yml file.");
  if (names.length > MAX_FILES) throw new Error(`This folder holds more than ${MAX_FILES} YAML files.`);
  return names.sort().map((name) => join(folder, name));
}
