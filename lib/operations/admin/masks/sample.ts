import type { Context } from "@/lib/gate/operation";
import { ProblemError, requestEnded } from "@/lib/gate/problem";
import type { ClusterServices } from "@/lib/gate/runtime";
import { KafkaError } from "@/lib/kafka/client/failure";
import { callerKey } from "@/lib/policy/identity";
import type { SurveyAnswers, SurveyQuestions } from "@/lib/search/mask-survey";

const RECORDS_PER_TOPIC = 20;
const SECONDS_PER_TOPIC = 5;

export interface Sample {
  answers: SurveyAnswers[];
  skippedRecords: number;
  /** Why the sample is incomplete, if it is. */
  problem?: string;
}

/** Asks the questions of a topic's newest records. The caller must be allowed to read the topic unmasked. */
export async function sampleTopic(
  topic: string,
  survey: SurveyQuestions,
  { kafka, schemas }: ClusterServices,
  context: Context,
): Promise<Sample> {
  const sample: Sample = { answers: [], skippedRecords: 0 };
  const timeout = AbortSignal.timeout(SECONDS_PER_TOPIC * 1000);
  const signal = AbortSignal.any([context.signal, timeout]);
  try {
    const { value: found } = await kafka.topicLeaders.get(topic);
    if (!found) return sample;
    const search = await context.runtime.search.open({
      kafka,
      schemas,
      topic,
      signal,
      survey,
      owner: callerKey(context.identity),
      partitions: found.partitions,
      allPartitions: true,
      cursor: { span: { direction: "backward", from: undefined, until: undefined } },
      live: false,
      limit: RECORDS_PER_TOPIC,
      criteria: {},
      formats: {},
      masks: [],
      records: context.access.recordScopeOn(kafka.name, topic),
      uncommitted: false,
      detail: "preview",
    });
    if ("busy" in search) throw new ProblemError("too-many-requests", search.busy);
    for await (const event of search.events()) {
      signal.throwIfAborted();
      if (event.type === "end") sample.problem = event.message ?? event.warnings[0];
      if (event.type !== "record") continue;
      if (event.survey) sample.answers.push(event.survey);
      else sample.skippedRecords++;
    }
    return sample;
  } catch (error) {
    if (context.signal.aborted) throw requestEnded();
    if (timeout.aborted) return { ...sample, problem: `Reading it took over ${SECONDS_PER_TOPIC} s.` };
    if (error instanceof KafkaError) return { ...sample, problem: error.message };
    throw error;
  }
}
