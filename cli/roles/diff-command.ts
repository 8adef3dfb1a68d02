import { parseArgs } from "node:util";
import { DEFAULT_CLUSTER_NAME } from "@/lib/policy/policy";
import { describeDifferences, type Names, readNamesFile } from "./compare";
import { FILE_OPTIONS, loadPolicy, refuseRepeats } from "./options";

const OPTIONS = {
  ...FILE_OPTIONS,
  "new-roles": { type: "string" },
  "new-bindings": { type: "string" },
  cluster: { type: "string" },
  topic: { type: "string", multiple: true },
  "consumer-group": { type: "string", multiple: true },
  "topics-file": { type: "string" },
  "consumer-groups-file": { type: "string" },
} as const;

export async function diff(all: string[]): Promise<number> {
  const liveAt = all.indexOf("--live");
  const { values, tokens } = parseArgs({
    args: liveAt < 0 ? all : all.slice(0, liveAt),
    options: OPTIONS,
    tokens: true,
  });
  refuseRepeats(tokens);
  if (values["new-roles"] === undefined && values["new-bindings"] === undefined) {
    throw new Error("Give --new-roles, --new-bindings or both.");
  }
  const before = loadPolicy(values);
  const after = loadPolicy({
    roles: values["new-roles"] ?? values.roles,
    bindings: values["new-bindings"] ?? values.bindings,
  });
  if (!before || !after) return 2;

  const { cluster = DEFAULT_CLUSTER_NAME } = values;
  let live: Names | undefined;
  if (liveAt >= 0) {
    // Imported on demand, so that comparing files does not have to load the Kafka client.
    const { readLiveNames } = await import("./live-names");
    live = await readLiveNames(all.slice(liveAt + 1), process.env, cluster);
  }
  const gather = (typed: string[] = [], file?: string, found: string[] = []): string[] => [
    ...new Set([...typed, ...(file === undefined ? [] : readNamesFile(file)), ...found]),
  ];
  const names: Names = {
    topics: gather(values.topic, values["topics-file"], live?.topics),
    consumerGroups: gather(values["consumer-group"], values["consumer-groups-file"], live?.consumerGroups),
  };
  const hasNames = live !== undefined || names.topics.length + names.consumerGroups.length > 0;
  const onEveryCluster = values.cluster === undefined;
  const lines = await describeDifferences(before, after, cluster, hasNames ? names : undefined, onEveryCluster);
  console.log(lines.length === 0 ? "The two policies grant the same." : lines.join("\n"));
  return lines.length === 0 ? 0 : 1;
}
