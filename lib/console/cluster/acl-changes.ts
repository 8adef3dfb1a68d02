import { z } from "zod";
import { type Acl, aclKey, addAcls, readAcls, removeAcl } from "@/lib/kafka/acls";
import type { ClusterContext } from "@/lib/console/operation";
import { refusal } from "@/lib/console/problem";
import { faultOf, rulesOf } from "./acl-rules";
import { presetSchema, ruleFields } from "@/lib/console/shapes/acl-input";
import { type AclChange, aclChangeSchema } from "@/lib/console/shapes/acls";
import { clusterName } from "@/lib/console/shapes/common";
import { type Change, defineWrite, readBack } from "@/lib/console/write";

const MAX_RULES = 200;

/** Makes each rule exist, or not. Without viewAcl the answer is the same whichever rules were there before. */
async function changeRules(
  rules: Acl[],
  shouldExist: boolean,
  change: () => Promise<void>,
  { kafka, may }: ClusterContext,
): Promise<Change<AclChange>> {
  const readKeys = async (): Promise<Set<string>> => {
    const acls = await readAcls(kafka.pool);
    if (acls) return new Set(acls.map(aclKey));
    throw refusal("conflict", "This cluster has no authorizer, so it keeps no ACLs. Set authorizer.class.name first.");
  };
  const isDone = (keys: Set<string>): boolean => rules.every((rule) => keys.has(aclKey(rule)) === shouldExist);
  const describe = (keys: Set<string> | undefined): AclChange => ({
    acls: rules.map((rule) => ({ ...rule, exists: keys?.has(aclKey(rule)) ?? null })),
  });

  const before = await readKeys();
  const preview = describe(may("viewAcl") ? before : undefined);
  if (may("viewAcl") && isDone(before)) return { preview };
  return { preview, apply: () => change().then(async () => describe(await readBack(readKeys, isDone))) };
}

export const createAcls = defineWrite({
  summary: "Add ACL rules, given one by one or as the preset for a producer or a consumer",
  method: "POST",
  path: "/clusters/{cluster}/acls",
  permission: { on: "cluster", action: "createAcl" },
  input: z.object({
    cluster: clusterName,
    acls: z.array(z.strictObject(ruleFields)).max(MAX_RULES).default([]),
    preset: presetSchema.optional(),
  }),
  output: aclChangeSchema,
  details: (input) => ({ acls: distinctRules(input) }),
  prepare(input, context) {
    const rules = distinctRules(input);
    if (rules.length === 0) throw refusal("invalid-input", "Give rules in acls, or a preset.");
    const fault = rules.map(faultOf).find(Boolean);
    if (fault) throw refusal("invalid-input", fault);
    return changeRules(rules, true, () => addAcls(context.kafka.pool, rules), context);
  },
});

function distinctRules({ acls, preset }: { acls: Acl[]; preset?: z.output<typeof presetSchema> }): Acl[] {
  const rules = [...acls, ...(preset ? rulesOf(preset) : [])];
  return [...new Map(rules.map((rule) => [aclKey(rule), rule])).values()];
}

const onlyRule = (input: unknown): Acl => z.object(ruleFields).parse(input);

export const deleteAcl = defineWrite({
  summary: "Delete one ACL rule, named by all seven of its fields",
  method: "DELETE",
  path: "/clusters/{cluster}/acls",
  permission: { on: "cluster", action: "deleteAcl" },
  input: z.object({ cluster: clusterName, ...ruleFields }),
  output: aclChangeSchema,
  details: (input) => ({ acls: [onlyRule(input)] }),
  prepare(input, context) {
    const rule = onlyRule(input);
    return changeRules([rule], false, () => removeAcl(context.kafka.pool, rule), context);
  },
});
