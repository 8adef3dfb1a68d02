import { z } from "zod";
import { pageFields, queryField } from "@/lib/operations/common/listing";
import { ruleFields, scopeFields } from "@/lib/operations/common/record-rules";
import { ACTIONS, RESOURCES } from "@/lib/policy/actions";
import { diagnosticSchema, placeSchema as place } from "./policy.schemas";

const liveResource = z.enum(["topics", "consumerGroups"]);
const actions = z.array(z.enum(ACTIONS));
const words = z.string().max(1000).default("");

export const clusterField = {
  cluster: z.string().max(255).default("").describe("The cluster's name. By default, the first cluster."),
};
export const liveFields = { ...clusterField, resource: queryField(liveResource.default("topics")) };
export const nameField = z
  .string()
  .max(1000)
  .default("")
  .describe("The name of a topic or consumer group. It need not exist.");
export const whoFields = {
  who: words.describe(
    "Whose access to check: `PROVIDER:NAME`, `group:PROVIDER:NAME`, `serviceAccount:NAME` or `role:NAME`.",
  ),
  group: words.describe("A user group. The user in `who` is treated as a member of this group too."),
};

const live = z.object({
  visible: z.number(),
  hidden: z
    .number()
    .describe("How many topics or consumer groups are hidden from the caller. The search does not affect this count."),
  uncounted: z
    .boolean()
    .describe(
      "True if a role spells out a complete name that is hidden from the caller. No count includes such names.",
    ),
  error: z.string().nullable().describe("Why the names could not be fetched from Kafka."),
});

const principal = z.object({
  kind: z.enum(["user", "group", "serviceAccount"]),
  provider: z.string().nullable(),
  name: z.string(),
  displayName: z.string().nullable(),
  who: z.string(),
});

const selector = z.object({ text: z.string(), place });

const chain = z.object({
  binding: z
    .object({
      name: z.string().nullable(),
      place,
      subject: principal.pick({ kind: true, name: true }).extend({ place }),
      expiresAt: z.number().optional().describe("When the binding or the grant ends, in epoch milliseconds."),
      request: z.string().optional().describe("For a grant, its request's id. `place` is then in `requestableRoles`."),
    })
    .nullable()
    .describe("The binding that gives the role. Null if `who` is itself a role."),
  role: z.object({ name: z.string(), place: place.nullable() }),
  // The entry in the role's list of permissions. Clients of the API know this field as `block`, so do not rename it.
  block: z.object({
    allowedActions: z.array(z.string()),
    includes: z.array(z.string()).nullable(),
    clusters: z.array(z.string()).nullable(),
    ...ruleFields,
    place: place.nullable(),
  }),
  includedBy: selector.nullable(),
  excludedBy: selector.nullable(),
  reasons: z
    .array(z.enum(["excluded", "not-included", "other-cluster", "action-not-listed"]))
    .describe("Why the permission does not grant the request. Empty if it does."),
});

const person = z.object({
  roles: z.array(z.string()),
  groups: z.array(z.string()),
  canSignIn: z.boolean(),
  groupsUnknown: z
    .boolean()
    .describe(
      "True if the user's groups are unknown: they arrive only at sign-in, and this server has not seen the user.",
    ),
});

export const policyStatusSchema = z.object({
  loadedAt: z.number().describe("When the current roles and bindings were loaded, in epoch milliseconds."),
  error: z
    .object({ at: z.number(), diagnostics: z.array(diagnosticSchema) })
    .nullable()
    .describe("Set if the latest reload failed."),
  diagnostics: z
    .array(diagnosticSchema)
    .describe("The warnings and notices from loading the current roles and bindings."),
  clusters: z.array(z.string()),
  resources: z.array(
    z.object({
      name: z.enum(RESOURCES),
      hasNames: z.boolean(),
      actions,
      levels: z
        .array(z.object({ name: z.string(), actions }))
        .describe("`view`, `edit` and `admin`, each with the actions that it grants."),
    }),
  ),
});

export const suggestionsSchema = z.object({ items: z.array(z.object({ value: z.string(), label: z.string() })) });

export const explanationSchema = z.object({
  answer: z
    .object({
      allowed: z.boolean(),
      resource: z.enum(RESOURCES),
      action: z.enum(ACTIONS),
      name: z.string().nullable(),
      cluster: z.string().nullable(),
      person,
      chains: z
        .array(chain)
        .describe("The permissions that grant the action. If it is denied, those that come closest to granting it."),
      ...scopeFields,
      approvalRule: z
        .object({ place })
        .optional()
        .describe("Set if the action is allowed, but a change waits for a second person because of this rule."),
      otherWays: z
        .array(z.object({ text: z.string(), place }))
        .optional()
        .describe("If the action is denied, the expired bindings and the requestable roles that would allow it."),
      overruled: z
        .string()
        .nullable()
        .describe("Set if a role grants the action but Tyto's protection of its own topics denies it, and says why."),
      actions: z
        .array(z.object({ action: z.enum(ACTIONS), allowed: z.boolean() }))
        .describe("Whether each action of this kind of resource is allowed, for the same name and cluster."),
    })
    .nullable()
    .describe("Null unless `who` is given. For a resource that has names, such as topics, `name` is needed too."),
});

export const accessListSchema = z.object({
  items: z.array(
    principal.extend({
      actions,
      ...scopeFields,
      needApproval: actions
        .optional()
        .describe("Those of `actions` whose changes wait for a second person, if any do."),
      chains: z.array(chain),
    }),
  ),
  ...pageFields,
});

export const previewSchema = z.object({
  preview: z
    .object({
      person,
      unnamed: z
        .array(z.object({ resource: z.enum(RESOURCES), actions }))
        .describe("The actions allowed on resources that have no names, such as `cluster`."),
      items: z.array(z.object({ name: z.string(), actions, ...scopeFields })),
      ...pageFields,
      reached: z.object({ visible: z.number(), hidden: z.number() }),
      live,
    })
    .nullable()
    .describe("Null unless `who` is given."),
  cluster: z.string(),
  resource: liveResource,
});

export type LiveResource = z.infer<typeof liveResource>;
export type LiveView = z.infer<typeof live>;
export type PrincipalView = z.infer<typeof principal>;
export type ChainView = z.infer<typeof chain>;
export type PersonView = z.infer<typeof person>;
export type PolicyStatusView = z.infer<typeof policyStatusSchema>;
export type Answer = NonNullable<z.infer<typeof explanationSchema>["answer"]>;
export type AccessList = z.infer<typeof accessListSchema>;
export type Preview = NonNullable<z.infer<typeof previewSchema>["preview"]>;
export { actions as actionsSchema, live as liveSchema, principal as principalSchema };
