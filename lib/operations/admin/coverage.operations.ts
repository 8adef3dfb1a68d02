import { z } from "zod";
import { visitorRoleOf } from "@/lib/config/login-mode";
import { type Context, defineOperation } from "@/lib/gate/operation";
import { pageOf, pagingFields, queryField } from "@/lib/operations/common/listing";
import { checkpointFor, POLICY_TIME_LIMIT } from "@/lib/operations/common/checkpoint";
import { accessFor } from "@/lib/policy/access";
import { actionsOf } from "@/lib/policy/actions";
import { classesByRole, classifyNames, type NameClass } from "@/lib/policy/analysis/name-classes";
import { revealingTopicsReadBy } from "@/lib/policy/analysis/revealing-topics";
import { appliesOn } from "@/lib/policy/match";
import type { Role } from "@/lib/policy/role";
import { selectorList } from "@/lib/policy/selector";
import { matcherFor } from "@/lib/text/pattern";
import { liveFields } from "./access.schemas";
import { matrixSchema, selectorListSchema } from "./coverage.schemas";
import { clusterOf, liveNames } from "./names";
import { ADMIN_OPERATION } from "./policy.schemas";

const ROLES_PER_PAGE = 12;
const MAX_NAMES_SHOWN = 100;

const countNames = (classes: readonly NameClass[] = []): number =>
  classes.reduce((sum, { names }) => sum + names.length, 0);

function heldRoleNames({ policy, runtime: { config } }: Context): Set<string> {
  const lasting = policy.bindings.filter(({ expiresAt = Infinity }) => Date.now() < expiresAt);
  const inUse = [...lasting, ...policy.requestableRoles].filter(({ subjects }) => subjects.length > 0);
  const held = new Set(inUse.map(({ roleName }) => roleName));
  const visitorRole = visitorRoleOf(config);
  if (visitorRole !== undefined) held.add(visitorRole);
  return held;
}

export const getMatrix = defineOperation({
  ...ADMIN_OPERATION,
  summary: "Each role's actions on each topic or consumer group, flagging unused roles and unreachable names",
  path: "/admin/matrix",
  page: "/admin/matrix",
  input: z.object({
    ...liveFields,
    ...pagingFields,
    role: pagingFields.search.describe("Show only the roles whose names contain all of these words."),
    rolePage: pagingFields.page,
    only: queryField(z.enum(["unreachable", "unused", "revealing"]).optional()),
  }),
  output: matrixSchema,
  async run({ resource, only, ...input }, context) {
    const kafka = clusterOf(context.runtime, input.cluster);
    const cluster = kafka.name;
    const { visible, hidden, view } = await liveNames(context, kafka, resource);
    const held = heldRoleNames(context);
    // Show a built-in role only if someone holds it. A role is built in if it has no `place`, its position in a roles
    // file.
    const roles = [...context.policy.roles.values()].filter(({ name, place }) => place !== undefined || held.has(name));
    const checkpoint = checkpointFor(context, POLICY_TIME_LIMIT);
    const seen = await classifyNames(roles, { resource, cluster, names: visible }, checkpoint);
    const unseen = await classifyNames(roles, { resource, cluster, names: hidden }, checkpoint);

    // A topic or consumer group is "unreachable" if no role that someone holds grants access to it. Ignore the built-in
    // `admin` role here: it has access to everything, so nothing would ever be flagged.
    const isUnreachable = ({ grants }: NameClass): boolean =>
      ![...grants.keys()].some(({ name }) => name !== "admin" && held.has(name));
    const unreachable = new Set(seen.filter(isUnreachable).flatMap(({ names }) => names));
    const reach = classesByRole(seen);
    const columns = roles.map((role) => ({
      role,
      name: role.name,
      unused: !held.has(role.name),
      revealingTopics: revealingTopicsReadBy(role, [cluster]),
    }));
    const flagged = {
      unused: columns.filter(({ unused }) => unused),
      revealing: columns.filter(({ revealingTopics }) => revealingTopics.length > 0),
    };
    const matchesRole = matcherFor(input.role);
    const shown = pageOf(
      (only && only !== "unreachable" ? flagged[only] : columns).filter(({ name }) => matchesRole(name)),
      { page: input.rolePage, pageSize: ROLES_PER_PAGE },
    );

    const rows = visible.filter(matcherFor(input.search)).map((name) => ({ name, unreachable: unreachable.has(name) }));
    const accesses = shown.items.map(({ name }) => accessFor(context.policy, { kind: "role", name }));
    const page = pageOf(only === "unreachable" ? rows.filter((row) => row.unreachable) : rows, input);
    return {
      cluster,
      roles: {
        ...shown,
        items: shown.items.map(({ role, ...column }) => ({ ...column, reach: countNames(reach.get(role)) })),
      },
      ...page,
      items: page.items.map((row) => ({
        ...row,
        cells: accesses.map((access) => [...access.actionsOn(resource, cluster, row.name)]),
      })),
      flags: {
        unreachable: { visible: unreachable.size, hidden: countNames(unseen.filter(isUnreachable)) },
        unused: flagged.unused.length,
        revealing: flagged.revealing.length,
      },
      live: view,
    };
  },
});

export const listSelectors = defineOperation({
  ...ADMIN_OPERATION,
  summary: "Each name or pattern in the roles' includes and excludes, with the existing names that it matches",
  path: "/admin/selectors",
  page: "/admin/selectors",
  input: z.object({ ...liveFields, ...pagingFields, only: queryField(z.literal("dead").optional()) }),
  output: selectorListSchema,
  async run({ resource, only, ...input }, context) {
    const kafka = clusterOf(context.runtime, input.cluster);
    const cluster = kafka.name;
    const live = await liveNames(context, kafka, resource);
    const uses = [...context.policy.roles.values()].flatMap(({ name: role, permissions }) =>
      permissions
        .filter((permission) => permission.resource === resource && appliesOn(permission, cluster))
        .flatMap((permission) =>
          (["includes", "excludes"] as const).flatMap(
            (key) => permission[key]?.selectors.map((selector) => ({ role, key, selector })) ?? [],
          ),
        ),
    );
    // A selector is one name or pattern in a role's `includes` or `excludes`. `classifyNames` matches many roles
    // against many names in one pass, so wrap each selector in a made-up role of its own.
    const grant = { resource, writtenActions: [], actions: new Set(actionsOf(resource)) };
    const probes = new Map<string, Role>(
      uses.map(({ selector }) => [
        selector.text,
        { name: selector.text, permissions: [{ ...grant, includes: selectorList([selector]) }] },
      ]),
    );
    const checkpoint = checkpointFor(context, POLICY_TIME_LIMIT);
    const match = async (names: string[]): Promise<Map<string, NameClass[]>> => {
      const byProbe = classesByRole(await classifyNames(probes.values(), { resource, cluster, names }, checkpoint));
      return new Map([...byProbe].map(([{ name }, classes]) => [name, classes]));
    };
    const [seen, unseen, withheld] = [await match(live.visible), await match(live.hidden), await match(live.withheld)];

    const rows = uses.map(({ role, key, selector: { text, place } }) => {
      const [visible, hidden] = [countNames(seen.get(text)), countNames(unseen.get(text))];
      const stateIfUnmatched =
        live.view.error !== null || withheld.has(text) ? ("unknown" as const) : ("dead" as const);
      return {
        role,
        key,
        text,
        place,
        visible,
        hidden,
        state: visible + hidden > 0 ? ("live" as const) : stateIfUnmatched,
      };
    });
    const dead = rows.filter(({ state }) => state === "dead");
    const matches = matcherFor(input.search);
    const page = pageOf(
      (only ? dead : rows).filter(({ role, key, text }) => matches(`${role} ${key} ${text}`)),
      input,
    );
    const firstNames = (text: string): string[] =>
      (seen.get(text) ?? [])
        .flatMap(({ names }) => names.slice(0, MAX_NAMES_SHOWN))
        .sort()
        .slice(0, MAX_NAMES_SHOWN);
    const items = page.items.map((row) => ({ ...row, names: firstNames(row.text) }));
    return { cluster, ...page, items, selectors: rows.length, dead: dead.length, live: live.view };
  },
});
