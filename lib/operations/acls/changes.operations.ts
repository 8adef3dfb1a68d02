import { z } from "zod";
import type { ClusterContext } from "@/lib/gate/operation";
import { ProblemError } from "@/lib/gate/problem";
import { type Change, defineWrite } from "@/lib/gate/write";
import { readBack } from "@/lib/kafka/client/read-back";
import { parseAclHost } from "@/lib/kafka/cluster/acl-host";
import { type Acl, aclKey, addAcls, readAcls, removeAcl } from "@/lib/kafka/cluster/acls";
import { requireApi } from "@/lib/kafka/cluster/capabilities";
import * as aclRequests from "@/lib/kafka/protocol/acl-change-apis";
import { clusterName } from "@/lib/operations/common/fields";
import { type AclChange, aclChangeSchema } from "./acls.schemas";
import { listedRuleFields, presetSchema, ruleFields } from "./input.schemas";
import { whyRuleNeverMatches, rulesOfPreset } from "./rules";

const MAX_RULES = 200;

const ruleSchema = z.object(ruleFields);
const pickRuleFields = (input: unknown): Acl => ruleSchema.parse(input);

/**
 * Rewrites the rule's IP address in the form that Kafka compares with a client's address. A host that has no such form,
 * such as a DNS name, is left unchanged.
 */
function withNormalizedHost(rule: Acl): Acl {
  return { ...rule, host: parseAclHost(rule.host, { matchesAclRanges: true }).host ?? rule.host };
}

/**
 * Returns one identifying string (`aclKey`) for each stored ACL. Throws if the cluster has no authorizer. Redpanda
 * spells IP addresses differently from Kafka, but treats all spellings of an address as equal. So on Redpanda, each ACL
 * is also included with its address spelled as Kafka would spell it.
 */
async function readKeys({ kafka }: ClusterContext): Promise<Set<string>> {
  const [acls, { value: capabilities }] = await Promise.all([readAcls(kafka.pool), kafka.capabilities.get()]);
  if (acls) return new Set([...acls, ...(capabilities.isRedpanda ? acls.map(withNormalizedHost) : [])].map(aclKey));
  throw new ProblemError(
    "conflict",
    "This cluster has no authorizer, so it keeps no ACLs. Set authorizer.class.name first.",
  );
}

/**
 * Prepares to create these ACLs if `shouldExist` is true, and otherwise to delete them. A caller without the `viewAcl`
 * action gets the same response whether or not the ACLs existed before, and so cannot use it to discover ACLs.
 */
async function changeRules(
  rules: Acl[],
  shouldExist: boolean,
  change: () => Promise<void>,
  context: ClusterContext,
  /** The result of `readKeys`, if the caller has just read it. */
  stored?: Set<string>,
): Promise<Change<AclChange>> {
  const { may } = context;
  const isDone = (keys: Set<string>): boolean => rules.every((rule) => keys.has(aclKey(rule)) === shouldExist);
  const describe = (keys: Set<string> | undefined): AclChange => ({
    acls: rules.map((rule) => ({ ...rule, exists: keys?.has(aclKey(rule)) ?? null })),
  });

  const before = stored ?? (await readKeys(context));
  const preview = describe(may("viewAcl") ? before : undefined);
  if (may("viewAcl") && isDone(before)) return { preview };
  await requireApi(context.kafka.pool, shouldExist ? aclRequests.createAclsApi : aclRequests.deleteAclsApi);
  return {
    preview,
    target: () => ({ facts: { acls: rules.map(aclKey) } }),
    async apply() {
      await change();
      return describe(await readBack(() => readKeys(context), isDone));
    },
  };
}

export const createAcls = defineWrite({
  summary: "Add ACL rules, given one by one or as a preset of the rules that a producer or a consumer needs",
  method: "POST",
  path: "/clusters/{cluster}/acls",
  permission: { on: "cluster", action: "createAcl" },
  input: z.object({
    cluster: clusterName,
    acls: z.array(z.strictObject(listedRuleFields)).max(MAX_RULES).default([]),
    preset: presetSchema.optional(),
  }),
  output: aclChangeSchema,
  details: (input) => ({ acls: distinctRules(input) }),
  async prepare(input, context) {
    const rules = distinctRules(input);
    if (rules.length === 0) throw new ProblemError("invalid-input", "Give rules in acls, or a preset.");
    const fault = rules.map(whyRuleNeverMatches).find(Boolean);
    if (fault) throw new ProblemError("invalid-input", fault);
    const { value: capabilities } = await context.kafka.capabilities.get();
    for (const { host } of rules) {
      const { fault } = parseAclHost(host, capabilities);
      if (fault) throw new ProblemError("invalid-input", `host: ${host} would match no client. ${fault}`);
    }
    return changeRules(rules, true, () => addAcls(context.kafka.pool, rules), context);
  },
});

function distinctRules({ acls, preset }: { acls: Acl[]; preset?: z.output<typeof presetSchema> }): Acl[] {
  const rules = [...acls.map(pickRuleFields), ...(preset ? rulesOfPreset(preset) : [])].map(withNormalizedHost);
  return [...new Map(rules.map((rule) => [aclKey(rule), rule])).values()];
}

export const deleteAcl = defineWrite({
  summary: "Delete one ACL rule, identified by all seven of its fields",
  method: "DELETE",
  path: "/clusters/{cluster}/acls",
  permission: { on: "cluster", action: "deleteAcl" },
  input: z.object({ cluster: clusterName, ...listedRuleFields }),
  output: aclChangeSchema,
  details: (input) => ({ acls: [pickRuleFields(input)] }),
  async prepare(input, context) {
    // `createAcls` normalizes IP addresses, so the host that the caller typed may be stored in another notation. Delete
    // the rule with the exact host if there is one, and otherwise the rule with the normalized host. The input has
    // `neverMatches` if the rule was listed as having a host that matches no client. In that case use the exact host
    // only, so that repeating the deletion cannot remove a corrected rule that has replaced the mistyped one.
    const asked = pickRuleFields(input);
    const normalized = input.neverMatches ? asked : withNormalizedHost(asked);
    const stored = normalized.host === asked.host ? undefined : await readKeys(context);
    const rule = stored && !stored.has(aclKey(asked)) && stored.has(aclKey(normalized)) ? normalized : asked;
    context.auditDetails.acls = [rule];
    const change = await changeRules([rule], false, () => removeAcl(context.kafka.pool, rule), context, stored);
    if (context.may("viewAcl")) return change;
    // This caller may not view ACLs, so respond with the host exactly as it was typed. Responding with the stored
    // notation would reveal that the ACL exists.
    const asAsked = ({ acls }: AclChange): AclChange => ({ acls: acls.map(({ exists }) => ({ ...asked, exists })) });
    const preview = asAsked(change.preview);
    const { apply } = change;
    return apply ? { ...change, preview, apply: async () => asAsked(await apply()) } : { preview };
  },
});
