// `explainAccess` and `listAccess` use only the policy (the roles and role bindings), and send no request to Kafka. So
// they work while Kafka is down, and do not reveal whether a topic or group exists.
import { z } from "zod";
import { defineOperation } from "@/lib/gate/operation";
import { ProblemError } from "@/lib/gate/problem";
import { pageOf, pagingFields, queryField, sorted } from "@/lib/operations/common/listing";
import { scopeView } from "@/lib/operations/common/record-rules";
import { type Access, accessFor } from "@/lib/policy/access";
import { ACTIONS, actionsOf, hasNames, RESOURCE_OF, RESOURCES } from "@/lib/policy/actions";
import { approvalRuleFor } from "@/lib/policy/approvals";
import { otherWaysTo } from "@/lib/policy/analysis/other-ways";
import { principalsOf } from "@/lib/policy/analysis/principals";
import { describeRestriction, purposeOfTopic } from "@/lib/policy/own-topics";
import { decide } from "@/lib/policy/decide";
import { obstacleTo } from "@/lib/policy/match";
import { roleAssignmentsOf } from "@/lib/policy/policy";
import type { Permission } from "@/lib/policy/role";
import { matcherFor } from "@/lib/text/pattern";
import {
  accessListSchema,
  clusterField,
  explanationSchema,
  liveFields,
  type LiveResource,
  nameField,
  type Preview,
  previewSchema,
  suggestionsSchema,
  whoFields,
} from "./access.schemas";
import { clusterOf, liveNames } from "./names";
import { ADMIN_OPERATION } from "./policy.schemas";
import { chainView, personView } from "./views/evidence";
import { knownPeople, principalView, resolveWho } from "./views/people";

const MAX_CHAINS = 50;
const MAX_SUGGESTIONS = 20;
const actionField = queryField(z.enum(ACTIONS).optional());

/** Someone's actions on a topic or a consumer group, and the rules that limit which of a topic's records they read. */
function heldOn(
  access: Access,
  resource: LiveResource,
  cluster: string,
  name: string,
): Omit<Preview["items"][number], "name"> {
  return {
    actions: [...access.actionsOn(resource, cluster, name)],
    ...(resource === "topics" && scopeView(access.recordScopeOn(cluster, name))),
  };
}

export const explainAccess = defineOperation({
  ...ADMIN_OPERATION,
  summary: "Whether someone may do something, and which permissions grant it or come closest to granting it",
  path: "/admin/explain",
  page: "/admin/explain",
  input: z.object({
    ...whoFields,
    ...clusterField,
    resource: queryField(z.enum(RESOURCES).optional()),
    action: actionField,
    name: nameField,
  }),
  output: explanationSchema,
  run(input, { policy, runtime }) {
    const action = input.action ?? actionsOf(input.resource ?? "topics")[0] ?? "seeTopic";
    const resource = RESOURCE_OF[action];
    if (input.resource && input.resource !== resource) {
      throw new ProblemError("invalid-input", `${action} is an action on ${resource}, not on ${input.resource}.`);
    }
    const cluster = resource === "application" ? undefined : clusterOf(runtime, input.cluster).name;
    const name = hasNames(resource) ? input.name : undefined;
    if (!input.who || name === "") return { answer: null };

    const resolved = resolveWho(input, policy, runtime);
    const decision = decide(policy, resolved.identity, { action, cluster, name });
    const access = accessFor(policy, resolved.identity);
    const rule = decision.allowed && approvalRuleFor(policy.approvalRules, { action, cluster, name });
    const otherWays = otherWaysTo(policy, resolved.identity, { action, cluster, name }, decision);
    return {
      answer: {
        allowed: decision.allowed,
        resource,
        action,
        name: name ?? null,
        cluster: cluster ?? null,
        person: personView(policy, resolved),
        chains: (decision.allowed ? decision.grants : decision.misses).slice(0, MAX_CHAINS).map(chainView),
        ...(action === "viewMessages" && cluster && name && scopeView(access.recordScopeOn(cluster, name))),
        ...(rule && { approvalRule: { place: rule.place } }),
        ...(otherWays.length > 0 && { otherWays }),
        overruled: !decision.allowed && decision.restriction ? describeRestriction(decision.restriction) : null,
        actions: actionsOf(resource).map((each) => ({
          action: each,
          allowed: access.can({ action: each, cluster, name }),
        })),
      },
    };
  },
});

export const listAccess = defineOperation({
  ...ADMIN_OPERATION,
  summary: "Everyone with access to a topic or consumer group, and the bindings and roles that give it",
  path: "/admin/who-can",
  page: "/admin/who-can",
  input: z.object({ ...liveFields, name: nameField, action: actionField, ...pagingFields }),
  output: accessListSchema,
  run({ resource, name, action, ...input }, { policy, runtime }) {
    const cluster = clusterOf(runtime, input.cluster).name;
    if (action && RESOURCE_OF[action] !== resource) {
      throw new ProblemError("invalid-input", `${action} is an action on ${RESOURCE_OF[action]}, not on ${resource}.`);
    }
    if (!name) return pageOf([], input);
    const isGranting = (permission: Permission): boolean =>
      permission.resource === resource &&
      (action ? permission.actions.has(action) : permission.actions.size > 0) &&
      !obstacleTo(permission, cluster, name);
    const granting = new Set([...policy.roles.values()].flatMap(({ permissions }) => permissions.filter(isGranting)));
    const matches = matcherFor(input.search);
    const holders = principalsOf([policy], knownPeople(runtime)).flatMap((principal) => {
      const grants = roleAssignmentsOf(policy, principal.identity).flatMap((assignment) =>
        assignment.role.permissions
          // A grant may hold narrowed copies of its role's permissions, which are not in the set.
          .filter((permission) => (assignment.via?.grant ? isGranting(permission) : granting.has(permission)))
          .map((permission) => ({ ...assignment, permission })),
      );
      const text = [
        principal.who,
        principal.displayName,
        ...grants.flatMap(({ role, via }) => [role.name, via?.subject.name]),
      ];
      if (grants.length === 0 || !matches(text.join(" "))) return [];
      if (!purposeOfTopic(policy, cluster, name)) return { principal, grants };
      // This is one of Tyto's own topics, where some actions are denied even though a role grants them. So list the
      // person only if the full access check agrees.
      const allowed = accessFor(policy, principal.identity).actionsOn(resource, cluster, name);
      return allowed.some((each) => !action || each === action) ? { principal, grants } : [];
    });
    const page = pageOf(
      sorted(holders, "name", {
        // Sort user groups first, then users and service accounts. Within each of the two sets, sort by name.
        name: ({ principal }) => `${principal.kind === "group" ? 0 : 1}${principal.name.toLowerCase()}`,
      }),
      input,
    );
    const items = page.items.map(({ principal, grants }) => {
      const held = heldOn(accessFor(policy, principal.identity), resource, cluster, name);
      const guarded = held.actions.filter((each) =>
        approvalRuleFor(policy.approvalRules, { action: each, cluster, name }),
      );
      return {
        ...principalView(principal),
        ...held,
        ...(guarded.length > 0 && { needApproval: guarded }),
        chains: grants
          .slice(0, MAX_CHAINS)
          .map((grant) => chainView({ ...grant, includedBy: grant.permission.includes?.find(name) })),
      };
    });
    return { ...page, items };
  },
});

export const previewAccess = defineOperation({
  ...ADMIN_OPERATION,
  summary: "Preview the topics, consumer groups and actions that a person or role has access to",
  path: "/admin/preview",
  page: "/admin/preview",
  input: z.object({ ...whoFields, ...liveFields, ...pagingFields }),
  output: previewSchema,
  async run({ resource, ...input }, context) {
    const { policy, runtime } = context;
    const kafka = clusterOf(runtime, input.cluster);
    const cluster = kafka.name;
    if (!input.who) return { cluster, resource, preview: null };

    const resolved = resolveWho(input, policy, runtime);
    const theirs = accessFor(policy, resolved.identity);
    const { visible, hidden, view } = await liveNames(context, kafka, resource);
    const reaches = (name: string): boolean => theirs.actionsOn(resource, cluster, name).length > 0;
    const reached = visible.filter(reaches);
    const page = pageOf(reached.filter(matcherFor(input.search)), input);
    const preview = {
      person: personView(policy, resolved),
      unnamed: RESOURCES.filter((each) => !hasNames(each))
        .map((each) => ({ resource: each, actions: [...theirs.actionsOn(each, cluster)] }))
        .filter(({ actions }) => actions.length > 0),
      ...page,
      items: page.items.map((name) => ({ name, ...heldOn(theirs, resource, cluster, name) })),
      reached: { visible: reached.length, hidden: hidden.filter(reaches).length },
      live: view,
    };
    return { cluster, resource, preview };
  },
});

export const suggestForAdmin = defineOperation({
  ...ADMIN_OPERATION,
  summary: "Autocomplete the admin panel's fields: people and roles, or visible topics or consumer groups",
  path: "/admin/suggestions",
  input: z.object({ of: z.enum(["who", "topics", "consumerGroups"]), ...clusterField, search: pagingFields.search }),
  output: suggestionsSchema,
  async run({ of, cluster, search }, context) {
    const { policy, runtime } = context;
    const matches = matcherFor(search);
    const all =
      of === "who"
        ? [
            ...principalsOf([policy], knownPeople(runtime)).map(({ who, displayName }) => ({
              value: who,
              label: displayName ?? "",
            })),
            ...[...policy.roles.keys()].map((name) => ({ value: `role:${name}`, label: "" })),
          ]
        : (await liveNames(context, clusterOf(runtime, cluster), of)).visible.map((value) => ({ value, label: "" }));
    return { items: all.filter(({ value, label }) => matches(`${value} ${label}`)).slice(0, MAX_SUGGESTIONS) };
  },
});
