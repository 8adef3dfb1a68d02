import { ensureChromium } from "@/dev/browser/chromium";
import { ensureKafkaJars } from "@/dev/kafka/java";
import { ensureKcat } from "@/dev/kafka/tools";
import { ensureInstall } from "@/dev/package/install";
import { ensureBuild } from "@/dev/stack/fresh-build";
import {
  INTEROP_ARGUMENTS,
  type Outcome,
  runStage,
  script,
  type Stage,
  startPlaywright,
  vitestProject,
} from "@/dev/suite/stages";

/** One after another, since apt runs once at a time; and all are tried, to say at once all that is missing. */
async function installTools(): Promise<void> {
  const problems: string[] = [];
  for (const ensure of [ensureKafkaJars, ensureKcat, ensureChromium]) {
    await ensure().catch((error: Error) => problems.push(error.message));
  }
  if (problems.length > 0) throw new Error(problems.join("\n"));
}

export default async function test(args: string[]): Promise<number> {
  if (args.length > 0)
    throw new Error("npm test runs everything. To choose tests, use test:unit, test:kafka or test:e2e.");
  const outcomes: Outcome[] = [];
  async function inTurn(...stages: Stage[]): Promise<void> {
    for (const stage of stages) outcomes.push(await runStage(stage));
  }

  // Two lanes for two cores. The type checks wait for the build, which rewrites the route types that they read.
  await Promise.all([
    inTurn(
      { name: "build", prepare: ensureBuild },
      { name: "package", prepare: () => Promise.all([ensureInstall("tarball"), ensureInstall("git")]) },
    ),
    inTurn({ name: "tools", prepare: installTools }, vitestProject("unit")),
  ]);
  await Promise.all([
    inTurn(vitestProject("kafka"), vitestProject("cluster"), { name: "e2e", start: startPlaywright }),
    inTurn(script("typecheck"), script("lint")),
  ]);
  await inTurn({ name: "interop", start: (reportFile) => startPlaywright(reportFile, ...INTEROP_ARGUMENTS) });

  const total = (count: "passed" | "failed"): number => outcomes.reduce((sum, outcome) => sum + outcome[count], 0);
  console.log(`\n${outcomes.map((outcome) => outcome.summary).join("\n")}\n`);
  console.log(`${total("passed")} passed, ${total("failed")} failed`);
  return total("failed") > 0 ? 1 : 0;
}
