import * as aclChanges from "./acl-changes";
import * as acls from "./acls";
import * as admin from "./admin";
import * as adminGroups from "./admin-groups";
import * as audit from "./audit";
import * as brokerSettings from "./broker-settings";
import * as cluster from "./cluster";
import * as find from "./find";
import * as connect from "./connect";
import * as connectControl from "./connect-control";
import * as connectSettings from "./connect-settings";
import * as groupDeletion from "./group-deletion";
import * as groupReset from "./group-reset";
import * as groups from "./groups";
import * as me from "./me";
import * as messages from "./messages";
import type { Operation } from "./operation";
import * as quotas from "./quotas";
import * as records from "./records";
import * as reassign from "./reassign";
import * as reassignElection from "./reassign-election";
import * as reassignPlans from "./reassign-plans";
import * as reassignThrottle from "./reassign-throttle";
import * as schemaChanges from "./schema-changes";
import * as schemas from "./schemas";
import * as session from "./session";
import * as topicChanges from "./topic-changes";
import * as topicDeletion from "./topic-deletion";
import * as topics from "./topics";

/** Every operation, by name. The API, its OpenAPI document and the permission matrix are all made from this. */
export const OPERATIONS: Record<string, Operation> = {
  ...session,
  ...cluster,
  ...topics,
  ...topicChanges,
  ...topicDeletion,
  ...messages,
  ...records,
  ...groups,
  ...groupReset,
  ...groupDeletion,
  ...acls,
  ...aclChanges,
  ...brokerSettings,
  ...quotas,
  ...reassign,
  ...reassignPlans,
  ...reassignThrottle,
  ...reassignElection,
  ...schemas,
  ...schemaChanges,
  ...find,
  ...connect,
  ...connectSettings,
  ...connectControl,
  ...me,
  ...admin,
  ...adminGroups,
  ...audit,
};
