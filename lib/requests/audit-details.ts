import { RESOURCE_OF, type Resource } from "@/lib/policy/actions";
import { formatDuration } from "@/lib/text/duration";
import type { AnyRequest } from "./request";

/**
 * What the audit log says about a request. Names are under the keys that the audit page checks, so that it can hide
 * them from a reader whose roles do.
 */
export function auditDetailsOf(request: AnyRequest): Record<string, unknown> {
  const { id, asker, cluster } = request;
  const provider = asker.kind === "user" ? asker.provider : undefined;
  const common = { request: id, asker: { kind: asker.kind, provider, name: asker.name }, cluster };
  if (request.kind === "access") {
    const { roleName, topic, durationMs, approvalsNeeded } = request;
    return {
      ...common,
      roleName,
      topics: topic === undefined ? undefined : [topic],
      duration: formatDuration(durationMs),
      emergency: approvalsNeeded === 0 || undefined,
    };
  }
  const namesOf = (resource: Resource): string[] =>
    [request, ...request.uses].flatMap(({ action, name }) => (RESOURCE_OF[action] === resource ? (name ?? []) : []));
  const orNothing = (names: readonly string[]): string[] | undefined =>
    names.length > 0 ? [...new Set(names)] : undefined;
  return {
    ...common,
    change: request.operation,
    topics: orNothing([...request.topics, ...namesOf("topics")]),
    groups: orNothing(namesOf("consumerGroups")),
    connectCluster: namesOf("kafkaConnect")[0],
  };
}
