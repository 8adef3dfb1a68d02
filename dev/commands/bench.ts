import { cpus } from "node:os";
import { benchPolicy } from "@/dev/bench/policy";
import { benchScale } from "@/dev/bench/scale";
import { benchSearch } from "@/dev/bench/search";
import { ensureBuild } from "@/dev/stack/fresh-build";

const BENCHMARKS = new Map([
  ["policy", benchPolicy],
  ["search", () => benchSearch(["json"])],
  ["scale", benchScale],
  ["formats", () => benchSearch(["avro", "protobuf", "zstd"])],
  ["memory", () => benchSearch(["long"])],
]);

export default async function bench(names: string[]): Promise<number> {
  const unknown = names.find((name) => !BENCHMARKS.has(name));
  if (unknown)
    throw new Error(`There is no benchmark "${unknown}". Choose from: ${[...BENCHMARKS.keys()].join(", ")}.`);
  await ensureBuild();
  console.log(`${cpus().length} × ${cpus()[0]?.model}, Node ${process.version}`);
  for (const [name, run] of BENCHMARKS) if (names.length === 0 || names.includes(name)) await run();
  return 0;
}
