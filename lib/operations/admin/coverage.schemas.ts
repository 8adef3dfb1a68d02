import { z } from "zod";
import { pageFields } from "@/lib/operations/common/listing";
import { actionsSchema, liveSchema } from "./access.schemas";
import { placeSchema } from "./policy.schemas";

const names = z.array(z.string());

export const matrixSchema = z.object({
  cluster: z.string(),
  roles: z.object({
    items: z.array(
      z.object({
        name: z.string(),
        unused: z.boolean().describe("True if no binding gives this role to anyone."),
        revealingTopics: names,
        reach: z
          .number()
          .describe("How many topics or consumer groups this role has access to, among those that the caller can see."),
      }),
    ),
    ...pageFields,
  }),
  items: z.array(
    z.object({
      name: z.string(),
      unreachable: z.boolean().describe("True if nobody has access to this name, except through the `admin` role."),
      cells: z.array(actionsSchema).describe("The actions that each role of `roles.items` grants on this name."),
    }),
  ),
  ...pageFields,
  flags: z.object({
    unreachable: z.object({ visible: z.number(), hidden: z.number() }),
    unused: z.number(),
    revealing: z.number(),
  }),
  live: liveSchema,
});

export const selectorListSchema = z.object({
  cluster: z.string(),
  items: z.array(
    z.object({
      role: z.string(),
      key: z.enum(["includes", "excludes"]),
      text: z.string(),
      place: placeSchema,
      names: names.describe("The first few names that the selector matches and the caller can see."),
      visible: z.number(),
      hidden: z.number(),
      state: z
        .enum(["live", "dead", "unknown"])
        .describe(
          "`live`: the selector matches an existing name. `dead`: it matches none. `unknown`: the names could " +
            "not be fetched from Kafka, or the selector spells out a name that is hidden from the caller.",
        ),
    }),
  ),
  ...pageFields,
  selectors: z.number(),
  dead: z.number(),
  live: liveSchema,
});

export type Matrix = z.infer<typeof matrixSchema>;
export type SelectorRows = z.infer<typeof selectorListSchema>;
