import * as acls from "./acls";
import * as admin from "./admin";
import * as adminGroups from "./admin-groups";
import * as audit from "./audit";
import * as cluster from "./cluster";
import * as groups from "./groups";
import * as me from "./me";
import * as messages from "./messages";
import type { Operation } from "./operation";
import * as session from "./session";
import * as topics from "./topics";

/** Every operation, by name. The API, its OpenAPI document and the permission matrix are all made from this. */
export const OPERATIONS: Record<string, Operation> = {
  ...session,
  ...cluster,
  ...topics,
  ...messages,
  ...groups,
  ...acls,
  ...me,
  ...admin,
  ...adminGroups,
  ...audit,
};
