import { z } from "zod";
import { freshnessFields } from "@/lib/operations/common/fields";
import { brokerIds, entryFields, MAX_PARTITIONS, TOO_MANY } from "@/lib/reassign/fields";

export const plannedPartitions = z
  .array(
    z.strictObject({
      ...entryFields,
      currentReplicas: brokerIds
        .optional()
        .describe("The replicas when the plan was made. If they have changed since, the plan is refused."),
      bytesToMove: z
        .number()
        .nullish()
        .describe("Ignored. It is accepted so that a plan from Tyto can be sent back unchanged."),
    }),
  )
  .max(MAX_PARTITIONS, TOO_MANY);

/** The minimum is 1 KiB/s, because a slower reassignment would practically never finish. */
export const throttleRate = z
  .number()
  .int()
  .min(1024)
  .describe("The replication throttle rate for each broker, in bytes per second.");

const ids = z.array(z.number());
const nameFields = { topic: z.string(), partition: z.number() };
const size = z
  .number()
  .nullable()
  .describe(
    "In bytes. Null if it is unknown, or if the caller lacks the viewPartitions action on a topic that it covers.",
  );
const refusal = z.string().optional().describe("Why Kafka refused this partition, although it accepted others.");

const moveSchema = z.object({ ...nameFields, replicas: ids, currentReplicas: ids, bytesToMove: size, error: refusal });

const loadSchema = z.object({
  replicas: z.number(),
  leaders: z.number().describe("How many partitions have this broker as their preferred leader."),
  bytes: size,
});
const brokerSchema = z.object({
  id: z.number(),
  rack: z.string().nullable(),
  online: z.boolean(),
  before: loadSchema,
  after: loadSchema,
});
export type BrokerLoad = z.infer<typeof brokerSchema>;

export const planSchema = z.object({
  partitions: z.array(moveSchema),
  brokers: z.array(brokerSchema).describe("Each broker's load before and after the plan, counting all topics."),
  replicasToMove: z.number(),
  bytesToMove: size,
  busiestBytes: size.describe(
    "The most bytes that any one broker sends or receives. Divide by the throttle rate to estimate the duration.",
  ),
  notes: z.array(z.string()).describe("Warnings to read before starting the reassignment."),
  leftOverThrottleNote: z
    .string()
    .optional()
    .describe(
      "The entry of `notes`, if any, that warns of a throttle that is set although no reassignment is running.",
    ),
});
export type ReassignmentPlan = z.infer<typeof planSchema>;

export const throttleSchema = z.object({
  brokers: z.array(z.object({ id: z.number(), bytesPerSecond: z.number().nullable() })),
  topics: z.array(z.string()),
});
export type Throttle = z.infer<typeof throttleSchema>;

export const reassignmentsSchema = z.object({
  items: z.array(
    moveSchema.extend({ removingReplicas: ids.describe("The brokers that the partition leaves."), bytesMoved: size }),
  ),
  brokers: z.array(brokerSchema).describe("Each broker's load before and after the reassignments in `items`."),
  topics: z.array(z.object({ name: z.string(), partitions: z.number() })),
  throttle: throttleSchema.extend({
    leftOver: z.boolean().describe("True if a replication throttle is still set although no reassignment is running."),
  }),
  misplacedLeaders: z.number().describe("How many partitions would change leader in a preferred leader election."),
  ...freshnessFields,
});
export type Reassignments = z.infer<typeof reassignmentsSchema>;

export const cancelledSchema = z.object({
  partitions: z.array(
    z.object({ ...nameFields, replicas: ids.describe("The replicas after the cancellation."), error: refusal }),
  ),
});
export type Cancelled = z.infer<typeof cancelledSchema>;

export const electionSchema = z.object({
  partitions: z.array(
    z.object({ ...nameFields, leader: z.number().nullable(), formerLeader: z.number().nullable(), error: refusal }),
  ),
});
export type Election = z.infer<typeof electionSchema>;
