import { z } from "zod";
import { RESOURCES } from "@/lib/policy/actions";
import { actionsSchema, liveSchema, principalSchema } from "./access.schemas";
import { diagnosticSchema } from "./policy.schemas";

const names = z.array(z.string());
const direction = z.enum(["gains", "loses"]);

const example = z.object({
  cluster: z.string(),
  name: z
    .string()
    .nullable()
    .describe("Null for a resource without names, and for Tyto's audit or state topic if the caller may not see it."),
  record: z.string().nullable().describe("If the change depends on a record rule, a record that it affects."),
});

const difference = z.object({
  principals: z.array(principalSchema).describe("The first 50 people affected. `principalCount` is the total."),
  principalCount: z.number(),
  rolesGained: names,
  rolesLost: names,
  changes: z.array(
    z.object({
      direction,
      resource: z.enum(RESOURCES),
      actions: actionsSchema,
      names: names.describe("The first 50 existing names affected. `nameCount` is the total."),
      nameCount: z.number(),
      examples: z
        .array(example)
        .describe("The first 50 examples. They are worked out from the selectors, and need not exist."),
    }),
  ),
  unknown: z
    .array(z.object({ direction, resource: z.enum(RESOURCES), selector: z.string() }))
    .describe("Where a proof did not finish. If this is not empty, `changes` may be incomplete."),
  from: z.number().nullable().describe("If set, the difference begins at this time, when a binding expires."),
  until: z.number().nullable().describe("If set, the difference ends at this time, when a binding expires."),
  onRequest: z.boolean().describe("True if the difference is in the roles that these people can request."),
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
      cluster: z.string().describe("The cluster whose existing names were tried."),
      safeguards: z
        .array(
          z.object({
            kind: z.enum(["mask", "approval", "request"]),
            effect: z.enum(["loosens", "tightens", "unknown"]),
            text: z.string(),
          }),
        )
        .describe("The first 200 changes to masks, approval rules and requestable roles. What loosens comes first."),
      safeguardCount: z.number(),
      grantsEnded: z.number().describe("How many grants in force the changed policy would end."),
      unknown: z.number().describe("For how many people a proof did not finish, so that they may gain or lose more."),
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

const policyText = z.string().nullable();

export const policyTextsSchema = z.object({
  roles: policyText.describe("The roles files in force, as one YAML text. Null if that is too long to try."),
  bindings: policyText.describe("The role bindings in force, as YAML. Null if that is too long to try."),
});

export type DifferenceView = z.infer<typeof difference>;
export type WhatIf = z.infer<typeof whatIfSchema>;
export type ChangeView = DifferenceView["changes"][number];
export type PolicyTexts = z.infer<typeof policyTextsSchema>;
