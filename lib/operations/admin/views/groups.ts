import { type BoundGroup, boundGroupsOf } from "@/lib/auth/directory/bound-groups";
import { whyGroupsGrantNothing } from "@/lib/auth/directory/configured";
import type { SyncState } from "@/lib/auth/directory/synced-group";
import type { Runtime } from "@/lib/gate/runtime";
import type { BoundGroupView } from "@/lib/operations/admin/groups.schemas";
import { sorted } from "@/lib/operations/common/listing";
import type { Policy } from "@/lib/policy/policy";
import { fullNameOf } from "@/lib/policy/subject";
import { matcherFor } from "@/lib/text/pattern";
import { membersByGroup } from "./people";

const MAX_MEMBERS_SHOWN = 200;
const NEVER_SYNCED = { syncedAt: null, lapsesAt: null, error: null, note: null };

type Services = Pick<Runtime, "config" | "people" | "directories">;
type GroupStatus = Omit<BoundGroupView, "provider" | "name" | "roles" | "matchingCount" | "memberCount">;

/**
 * Returns the user groups that role bindings name. Groups whose members cannot be synced (status `off` or `stale`) come
 * first, and the order is otherwise that of the bindings file. With a search, each group lists only the members that
 * match the search.
 */
export function boundGroupViews(policy: Policy, services: Services, search: string): BoundGroupView[] {
  const matches = matcherFor(search);
  const seen = membersByGroup(policy, services.people.all());
  const views = [...boundGroupsOf(policy)].flatMap(([key, group]) => {
    const { members, ...groupStatus } = groupStatusOf(key, group, services, seen);
    const [provider, name, roles] = [group.provider, fullNameOf(group.name), [...group.roles]];
    const heading = [provider, name, ...roles].join(" ");
    const matching = members.filter((member) => matches(`${heading} ${member}`));
    if (matching.length === 0 && !matches(heading)) return [];
    const shown = matching.sort().slice(0, MAX_MEMBERS_SHOWN);
    return {
      provider,
      name,
      roles,
      ...groupStatus,
      members: shown,
      matchingCount: matching.length,
      memberCount: members.length,
    };
  });
  return sorted(views, "health", { health: ({ status }) => Number(status !== "off" && status !== "stale") });
}

function groupStatusOf(
  key: string,
  { provider }: BoundGroup,
  services: Services,
  seen: Map<string, Set<string>>,
): GroupStatus {
  const { config, directories } = services;
  if (directories.usesDirectory(provider)) return syncStatusOf(directories.stateOf(key));
  const error = whyGroupsGrantNothing(config, provider);
  if (error) return { ...NEVER_SYNCED, source: "none", status: "off", members: [], error };
  return { ...NEVER_SYNCED, source: "claim", status: null, members: [...(seen.get(key) ?? [])] };
}

function syncStatusOf(state: SyncState | undefined): GroupStatus {
  if (!state) return { ...NEVER_SYNCED, source: "directory", status: "pending", members: [] };
  const instant = (time?: number): string | null => (time === undefined ? null : new Date(time).toISOString());
  return {
    source: "directory",
    status: statusOf(state),
    members: state.members.map(({ name }) => name),
    syncedAt: instant(state.syncedAt),
    lapsesAt: instant(state.lapsesAt),
    error: state.error ?? null,
    note: state.note ?? null,
  };
}

function statusOf({ grants, error, syncedAt }: SyncState): GroupStatus["status"] {
  if (grants) return error ? "stale" : "synced";
  return error || syncedAt !== undefined ? "off" : "pending";
}
