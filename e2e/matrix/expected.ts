import { HEARTBEAT } from "@/dev/connect";
import { RESOURCE_OF } from "@/lib/policy/actions";

const onTopic = (action, input = {}) => ({ about: "topics", action, input });
const onGroup = (action, input = {}) => ({ about: "consumerGroups", action, input });
const onConnect = (action, input = {}) => ({ about: "kafkaConnect", action, input });
const onCluster = (action?, input = {}) => ({ about: "cluster", action, input });
const anywhere = (action?, input = {}) => ({ about: "console", action, input });

const CONNECTOR = { connector: "matrix-connector" };
const EDITED = { ...CONNECTOR, config: { ...HEARTBEAT, "signing.phrase": "[hidden]", "database.url": "[hidden]" } };

const RULE = {
  ...{ principal: "User:matrix", host: "*", permission: "ALLOW", operation: "READ" },
  ...{ resourceType: "TOPIC", resourceName: "matrix-ok-topic", patternType: "LITERAL" },
};

/**
 * What each operation must need, written apart from its declaration so that a slip in either shows.
 * `input` is what it takes, beside the names, to succeed. `also` is a further action, on a name in that input.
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
  listReassignments: onCluster("reassignPartitions"),
  planReassignment: onCluster("reassignPartitions", { goal: "current" }),
  reviewReassignment: onCluster("reassignPartitions", { partitions: [] }),
  exportReassignment: onCluster("reassignPartitions", { partitions: [] }),
  startReassignment: onCluster("reassignPartitions", { partitions: [], dryRun: true }),
  cancelReassignment: onCluster("reassignPartitions", { dryRun: true }),
  changeThrottle: onCluster("reassignPartitions", { throttle: 1024, dryRun: true }),
  removeThrottle: onCluster("reassignPartitions", { dryRun: true }),
  electLeaders: onCluster("reassignPartitions", { dryRun: true }),
  getTopic: onTopic(undefined),
  listPartitions: onTopic("viewPartitions"),
  getTopicConfiguration: onTopic("viewConfig"),
  listTopicConsumers: onTopic("viewConsumers"),
  listTopicAcls: onTopic("viewAcl"),
  getMessagesView: onTopic("viewMessages"),
  searchMessages: onTopic("viewMessages"),
  exportMessages: onTopic("viewMessages", { format: "csv" }),
  getRecord: onTopic("viewMessages", { partition: 0, offset: 0 }),
  createTopic: { about: "newTopic", action: "createTopic", input: { partitions: 1, dryRun: true } },
  addPartitions: onTopic("editConfig", { partitions: 3, dryRun: true }),
  changeTopicSetting: onTopic("editConfig", { name: "retention.ms", value: "86400000", dryRun: true }),
  deleteTopicRecords: onTopic("deleteTopicRecords", { partitions: "all", dryRun: true }),
  deleteTopic: onTopic("deleteTopic", { dryRun: true }),
  produceRecord: onTopic("publishTopicRecords", { value: "new", dryRun: true }),
  republishRecord: {
    ...onTopic("publishTopicRecords", { source: { topic: "matrix-ok-topic", partition: 0, offset: 0 }, dryRun: true }),
    also: "viewMessages",
  },
  getGroup: onGroup("seeConsumerGroup"),
  resetGroupOffsets: onGroup("editConsumerGroup", { to: "latest", dryRun: true }),
  deleteGroup: onGroup("deleteConsumerGroup", { dryRun: true }),
  deleteGroupOffsets: {
    ...onGroup("deleteConsumerGroup", { topic: "matrix-ok-topic", dryRun: true }),
    also: "seeTopic",
  },
  createAcls: onCluster("createAcl", { acls: [RULE], dryRun: true }),
  deleteAcl: onCluster("deleteAcl", { ...RULE, dryRun: true }),
  getBrokerConfiguration: onCluster("patchConfigs", { broker: "1" }),
  changeBrokerSetting: onCluster("patchConfigs", { broker: "1", name: "num.io.threads", value: "5", dryRun: true }),
  listConnectClusters: onCluster(),
  listConnectors: onConnect("viewConnectCluster"),
  getConnector: onConnect("viewConnectCluster", CONNECTOR),
  listConnectorPlugins: onConnect("editConnectCluster"),
  validateConnector: onConnect("editConnectCluster", EDITED),
  createConnector: onConnect("editConnectCluster", { connector: "matrix-new", config: HEARTBEAT, dryRun: true }),
  updateConnector: onConnect("editConnectCluster", { ...EDITED, dryRun: true }),
  pauseConnector: onConnect("editConnectCluster", { ...CONNECTOR, dryRun: true }),
  stopConnector: onConnect("editConnectCluster", { ...CONNECTOR, dryRun: true }),
  resumeConnector: onConnect("editConnectCluster", { ...CONNECTOR, dryRun: true }),
  restartConnector: onConnect("editConnectCluster", { ...CONNECTOR, dryRun: true }),
  deleteConnector: onConnect("deleteConnectCluster", { ...CONNECTOR, dryRun: true }),
  findByName: onCluster(undefined, { search: "matrix" }),
  listSubjects: onCluster("viewSchemas", { deleted: true }),
  getSubject: onCluster("viewSchemas", { subject: "matrix-qxsubject" }),
  registerSchema: onCluster("createSchema", { subject: "matrix-spare", schema: '"long"', dryRun: true }),
  deleteSchema: onCluster("deleteSchema", { subject: "matrix-spare", dryRun: true }),
  setSubjectLevel: onCluster("manageSchemaRegistry", { subject: "matrix-spare", level: "NONE", dryRun: true }),
  setDefaultLevel: onCluster("manageSchemaRegistry", { level: "NONE", dryRun: true }),
  listQuotas: onCluster("viewQuotas"),
};

/** The status for a caller who holds these actions on the covered names, and nothing else. */
export function expectedStatus({ about, action, also }, held, covered) {
  if (held.length === 0) return 401;
  const resources = held.map((each) => RESOURCE_OF[each]);
  if (about !== "console" && resources.every((resource) => resource === "application")) return 404;
  if (about === "newTopic") return covered && held.includes(action) ? 200 : 403;
  if (about !== "console" && about !== "cluster" && !(covered && resources.includes(about))) return 404;
  if (also && held.includes(action) && !held.includes(also)) return resources.includes(RESOURCE_OF[also]) ? 403 : 404;
  return !action || held.includes(action) ? 200 : 403;
}
