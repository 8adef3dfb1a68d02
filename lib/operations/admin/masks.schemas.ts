import { z } from "zod";
import { placeSchema } from "./policy.schemas";

const selectors = z.array(z.string());

const maskSchema = z.object({
  place: placeSchema,
  includes: selectors,
  excludes: selectors,
  namesHiddenTopics: z.boolean().describe("True if selectors are left out, because they name topics hidden from you."),
  kind: z.enum(["fields", "keep"]),
  paths: z.array(z.string()),
});
export type MaskView = z.infer<typeof maskSchema>;

export const maskListSchema = z.object({ cluster: z.string(), items: z.array(maskSchema) });
export type MaskList = z.infer<typeof maskListSchema>;

const pathState = z
  .enum(["matches", "matches-nothing", "no-fields", "no-topic", "unknown"])
  .describe(
    "`no-fields`: the sampled payloads have no fields, so the mask withholds them whole. `no-topic`: the mask covers " +
      "no topic that exists. `unknown`: no record of its topics was sampled.",
  );
export type PathState = z.infer<typeof pathState>;

export const maskCheckSchema = z.object({
  cluster: z.string(),
  masks: z.array(
    maskSchema.extend({
      topics: z.number().describe("How many of the topics that you can see the mask covers."),
      sampledTopics: z.number().describe("How many of those had records that were sampled."),
      states: z.array(pathState).describe("What the sample says of each of `paths`."),
    }),
  ),
  exposures: z
    .array(
      z.object({
        topic: z.string(),
        paths: z.array(z.string()).describe("Paths that would hide what was found, such as `value..email`."),
        records: z.number().describe("How many of the sampled records show a masked name."),
        sampledRecords: z.number(),
        hasMask: z.boolean(),
      }),
    )
    .describe("Topics in which the name of a field that some mask hides appears unmasked."),
  sampled: z.object({ topics: z.number(), records: z.number() }),
  skipped: z.object({
    forbidden: z.number().describe("Topics that you can see, but may not read in full and unmasked."),
    overLimit: z.number().describe("Topics past the limit on their number, or on the time."),
    records: z.number().describe("Records that are too large or damaged."),
  }),
  warnings: z.array(z.string()).describe("What could not be read, and why."),
});
export type MaskCheck = z.infer<typeof maskCheckSchema>;
