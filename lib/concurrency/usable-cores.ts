import { existsSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";

/** The files that hold a container's CPU quota and its period, in cgroup version 2 and in version 1. */
const QUOTA_FILES = [["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]];

/**
 * How many cores this process may keep busy. Node 20 reports all the cores of the host, even in a container that has a
 * CPU limit, so this also reads that limit.
 */
export function usableCores(cgroupFolder = "/sys/fs/cgroup", hostCores = availableParallelism()): number {
  const paths = QUOTA_FILES.map((names) => names.map((name) => join(cgroupFolder, name))).find((candidates) =>
    candidates.every((path) => existsSync(path)),
  );
  const [quota = NaN, period = NaN] = (paths ?? [])
    .flatMap((path) => readFileSync(path, "utf8").trim().split(" "))
    .map(Number);
  // With no limit, the quota is "max" or -1.
  return quota > 0 && period > 0 ? Math.min(hostCores, Math.ceil(quota / period)) : hostCores;
}
