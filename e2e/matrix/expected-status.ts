import { RESOURCE_OF } from "@/lib/policy/actions";

/**
 * The HTTP status that an operation must answer with, given its expectation (dev/testing/operations). The caller holds
 * exactly the actions in `held`. `covered` says whether the caller's role includes the name in the request.
 */
export function expectedStatus({ about, action, also, refusedWith }, held, covered) {
  if (held.length === 0) return 401;
  if (refusedWith) return refusedWith;
  const resources = held.map((each) => RESOURCE_OF[each]);
  if (about !== "console" && resources.every((resource) => resource === "application")) return 404;
  if (about === "newTopic") return covered && held.includes(action) ? 200 : 403;
  if (about !== "console" && about !== "cluster" && !(covered && resources.includes(about))) return 404;
  if (also && held.includes(action) && !held.includes(also)) return resources.includes(RESOURCE_OF[also]) ? 403 : 404;
  return !action || held.includes(action) ? 200 : 403;
}
