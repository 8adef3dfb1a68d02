import { RESOURCE_OF } from "@/lib/policy/actions";

const onTopic = (action, input = {}) => ({ about: "topics", action, input });
const onGroup = (action, input = {}) => ({ about: "consumerGroups", action, input });
const onCluster = (action?, input = {}) => ({ about: "cluster", action, input });
const anywhere = (action?, input = {}) => ({ about: "console", action, input });

/**
 * What each operation must need, written apart from its declaration so that a slip in either shows.
 * `input` is what it takes, beside the names, to succeed.
 */
export const EXPECTED = {
  getSession: anywhere(),
  getMe: anywhere(),
  listRoles: anywhere("canManageKowl"),
  listBindings: anywhere("canManageKowl"),
  listUsers: anywhere("canManageKowl"),
  getPolicyStatus: anywhere("canManageKowl"),
  exportAccessReview: anywhere("canManageKowl"),
  explainAccess: anywhere("canManageKowl", { who: "role:admin", name: "matrix-ok-topic" }),
  listAccess: anywhere("canManageKowl", { name: "matrix-ok-topic" }),
  previewAccess: anywhere("canManageKowl", { who: "role:admin", resource: "consumerGroups", search: "matrix" }),
  suggestForAdmin: anywhere("canManageKowl", { of: "topics", search: "matrix" }),
  getMatrix: anywhere("canManageKowl", { search: "matrix" }),
  listSelectors: anywhere("canManageKowl"),
  tryPolicy: anywhere("canManageKowl", {
    bindings: "roleBindings: [{ roleName: admin, subjects: [{ kind: serviceAccount, name: newcomer }] }]",
  }),
  listBoundGroups: anywhere("canManageKowl"),
  searchAudit: anywhere("canManageKowl"),
  getCluster: onCluster(),
  refreshCluster: onCluster(),
  listTopics: onCluster(undefined, { internal: true }),
  listGroups: onCluster(),
  listAcls: onCluster("viewAcl", { search: "matrix" }),
  getTopic: onTopic(undefined),
  listPartitions: onTopic("viewPartitions"),
  getTopicConfiguration: onTopic("viewConfig"),
  listTopicConsumers: onTopic("viewConsumers"),
  listTopicAcls: onTopic("viewAcl"),
  getMessagesView: onTopic("viewMessages"),
  searchMessages: onTopic("viewMessages"),
  exportMessages: onTopic("viewMessages", { format: "csv" }),
  getRecord: onTopic("viewMessages", { partition: 0, offset: 0 }),
  getGroup: onGroup("seeConsumerGroup"),
};

/** The status for a caller who holds these actions on the covered names, and nothing else. */
export function expectedStatus({ about, action }, held, covered) {
  if (held.length === 0) return 401;
  const resources = held.map((each) => RESOURCE_OF[each]);
  if (about !== "console" && resources.every((resource) => resource === "application")) return 404;
  if (about !== "console" && about !== "cluster" && !(covered && resources.includes(about))) return 404;
  return !action || held.includes(action) ? 200 : 403;
}
