import { compareText, groupBy } from "@/lib/collections/lists";
import { mapConcurrently } from "@/lib/concurrency/map-concurrently";
import { readsInFull } from "@/lib/gate/masks";
import type { Context } from "@/lib/gate/operation";
import type { ClusterServices } from "@/lib/gate/runtime";
import type { MaskCheck, PathState } from "@/lib/operations/admin/masks.schemas";
import { liveNames } from "@/lib/operations/admin/names";
import { checkpointFor } from "@/lib/operations/common/checkpoint";
import { coversTopic, type FieldPath, type Mask, masksOnCluster } from "@/lib/policy/masks";
import type { SurveyQuestions } from "@/lib/search/mask-survey";
import { matcherFor } from "@/lib/text/pattern";
import { describeMask, writtenPathsOf } from "./describe";
import { probesFor } from "./probes";
import { type Sample, sampleTopic } from "./sample";

const MAX_TOPICS = 200;
/** After this long, no further topic is begun. */
const MAX_MS = 15_000;
/** When not every topic can be sampled, this many topics of each mask go first. */
const FIRST_TOPICS_PER_MASK = 3;
const DEAD_LETTER_NAME = /dlq|dlt|dead.?letter|retry|error|fail/i;

/** A topic that the caller can see, with the masks that cover it. */
interface Topic {
  name: string;
  masks: Mask[];
}

interface SampledTopic extends Topic, Sample {
  questions: SurveyQuestions;
}

/** Tries the policy's masks on the newest records of the topics whose names match `search`. */
export async function checkMasksOn(services: ClusterServices, search: string, context: Context): Promise<MaskCheck> {
  const cluster = services.kafka.name;
  const masks = masksOnCluster(context.policy.masks, cluster);
  // A field that is masked on one cluster is often mirrored to another, so the names come from all masks.
  const probes = probesFor(context.policy.masks);
  const live = await liveNames(context, services.kafka, "topics");
  const checkpoint = checkpointFor(context);
  const topics: Topic[] = [];
  for (const name of live.visible) {
    topics.push({ name, masks: masks.filter((mask) => coversTopic(mask, name)) });
    await checkpoint();
  }

  // Topics such as `_schemas` hold the names of all fields, but not their values.
  const mayExpose = ({ name }: Topic): boolean => probes.length > 0 && !name.startsWith("_");
  const matches = matcherFor(search);
  const wanted = topics.filter((topic) => matches(topic.name) && (topic.masks.length > 0 || mayExpose(topic)));
  const readable = wanted.filter(({ name }) => readsInFull(context, cluster, name));
  const read: string[] = [];
  context.auditDetails.topics = read;
  const attempts = await mapConcurrently(
    inOrderOfInterest(readable, masks).slice(0, MAX_TOPICS),
    async (topic): Promise<SampledTopic> => {
      read.push(topic.name);
      const questions = questionsFor(topic, probes);
      return { ...topic, questions, ...(await sampleTopic(topic.name, questions, services, context)) };
    },
    MAX_MS,
  );
  const sampled = attempts.filter((topic) => topic !== undefined).sort((a, b) => compareText(a.name, b.name));

  const seesEveryTopic = live.hidden.length + live.withheld.length === 0;
  return {
    cluster,
    masks: masks.map((mask) => {
      const view = describeMask(mask, cluster, context);
      const covered = topics.filter((topic) => topic.masks.includes(mask)).length;
      const samples = sampled.filter((topic) => topic.masks.includes(mask) && topic.answers.length > 0);
      // Hidden topics are never held against a mask, or the answer would say whether one that it names exists.
      const isExact = mask.includes.selectors.every(({ kind }) => kind === "exact");
      const isCertain = live.view.error === null && !view.namesHiddenTopics && (seesEveryTopic || isExact);
      const states = writtenPathsOf(mask).map((path) =>
        covered === 0 && isCertain ? "no-topic" : stateOf(path, samples),
      );
      return { ...view, topics: covered, sampledTopics: samples.length, states };
    }),
    exposures: sampled.flatMap(exposureIn),
    sampled: { topics: sampled.length, records: sampled.reduce((sum, { answers }) => sum + answers.length, 0) },
    skipped: {
      forbidden: wanted.length - readable.length,
      overLimit: readable.length - sampled.length,
      records: sampled.reduce((sum, { skippedRecords }) => sum + skippedRecords, 0),
    },
    warnings: live.view.error === null ? warningsAbout(sampled) : [`Kafka gave no topic names. ${live.view.error}`],
  };
}

/** A few topics of each mask, then those that are named like dead-letter topics, then the rest. */
function inOrderOfInterest(topics: Topic[], masks: readonly Mask[]): Topic[] {
  const byMask = masks.map((mask) => topics.filter((topic) => topic.masks.includes(mask)));
  const first = Array.from({ length: FIRST_TOPICS_PER_MASK }, (_, turn) => byMask.flatMap((each) => each[turn] ?? []));
  return [...new Set([...first.flat(), ...topics.filter(({ name }) => DEAD_LETTER_NAME.test(name)), ...topics])];
}

function questionsFor({ masks }: Topic, probes: readonly FieldPath[]): SurveyQuestions {
  return {
    masks: masks.flatMap(({ fields }) => fields),
    paths: masks.flatMap((mask) => writtenPathsOf(mask).map((path) => ({ path, isKept: mask.keep !== undefined }))),
    probes,
  };
}

function stateOf(path: FieldPath, samples: readonly SampledTopic[]): PathState {
  const verdicts = new Set(
    samples.flatMap(({ questions, answers }) => {
      const position = questions.paths.findIndex((each) => each.path === path);
      return answers.map(({ paths }) => paths[position]);
    }),
  );
  if (verdicts.has("matches")) return "matches";
  if (verdicts.has("misses")) return "matches-nothing";
  return verdicts.has("no-fields") ? "no-fields" : "unknown";
}

function exposureIn({ name, masks, questions, answers }: SampledTopic): MaskCheck["exposures"] {
  const exposing = answers.filter(({ exposed }) => exposed.length > 0);
  if (exposing.length === 0) return [];
  const found = new Set(exposing.flatMap(({ exposed }) => exposed));
  const paths = questions.probes.filter((_, position) => found.has(position)).map(({ text }) => text);
  return [{ topic: name, paths, records: exposing.length, sampledRecords: answers.length, hasMask: masks.length > 0 }];
}

function warningsAbout(sampled: readonly SampledTopic[]): string[] {
  const failed = sampled.filter(({ problem }) => problem !== undefined);
  return [...groupBy(failed, ({ problem }) => problem)].map(
    ([problem = "", topics]) => `Not read in full: ${topics.map(({ name }) => name).join(", ")}. ${problem}`,
  );
}
