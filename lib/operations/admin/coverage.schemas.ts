import { z } from "zod";
import { pageFields } from "@/lib/operations/common/listing";
import { RESOURCES } from "@/lib/policy/actions";
import { actionsSchema, liveSchema, principalSchema } from "./access.schemas";
import { diagnosticSchema, placeSchema } from "./policy.schemas";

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

const difference = z.object({
  principals: z.array(principalSchema).describe("The first 50 people affected. `principalCount` is the total."),
  principalCount: z.number(),
  rolesGained: names,
  rolesLost: names,
  changes: z.array(
    z.object({
      direction: z.enum(["gains", "loses"]),
      resource: z.enum(RESOURCES),
      actions: actionsSchema,
      names: names.describe("The first 50 names affected. `nameCount` is the total."),
      nameCount: z.number(),
    }),
  ),
});

export const whatIfSchema = z.object({
  diagnostics: z.array(
    diagnosticSchema.extend({
      input: z
        .enum(["roles", "bindings"])
        .optional()
        .describe("The input field that has the finding. Left out if the finding is in a current policy file."),
    }),
  ),
  effect: z
    .object({
      roles: z.object({ added: names, removed: names, edited: names }),
      masks: z.object({ added: names, removed: names }),
      gaining: z.number(),
      losing: z.number(),
      differences: z
        .array(difference)
        .describe("The first 200 differences. People who have the same roles share one entry."),
      differenceCount: z.number(),
      topics: liveSchema,
      consumerGroups: liveSchema,
    })
    .nullable()
    .describe("What would change. Null if the submitted YAML has errors."),
});

export type Matrix = z.infer<typeof matrixSchema>;
export type SelectorRows = z.infer<typeof selectorListSchema>;
export type DifferenceView = z.infer<typeof difference>;
export type WhatIf = z.infer<typeof whatIfSchema>;
