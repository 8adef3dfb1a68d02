import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { tempFolder } from "@/dev/system/cleanup";
import { usableCores } from "./usable-cores";

test.each([
  [{}, 32],
  [{ "cpu.max": "max 100000\n" }, 32],
  [{ "cpu.max": "250000 100000\n" }, 3],
  [{ "cpu.max": "10000 100000\n" }, 1],
  [{ "cpu.max": "6400000 100000\n" }, 32],
  [{ "cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n" }, 32],
  [{ "cpu/cpu.cfs_quota_us": "600000\n", "cpu/cpu.cfs_period_us": "100000\n" }, 6],
])("on a host with 32 cores, the cgroup files %j allow %i", (files, cores) => {
  const folder = tempFolder("cgroup");
  onTestFinished(folder.remove);
  mkdirSync(join(folder.path, "cpu"));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder.path, name), content);
  expect(usableCores(folder.path, 32)).toBe(cores);
});
