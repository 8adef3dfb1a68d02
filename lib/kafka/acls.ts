import type { BrokerPool } from "./broker-pool";
import { compareText } from "./collections";
import { describeAcls } from "./protocol/cluster-apis";
import { ErrorCode, throwOnError } from "./protocol/errors";

const ANY = 1;

// Each name stands at the place of its code.
const RESOURCE_TYPES = ["UNKNOWN", "ANY", "TOPIC", "GROUP", "CLUSTER", "TRANSACTIONAL_ID", "DELEGATION_TOKEN", "USER"];
const PATTERN_TYPES = ["UNKNOWN", "ANY", "MATCH", "LITERAL", "PREFIXED"];
const PERMISSIONS = ["UNKNOWN", "ANY", "DENY", "ALLOW"];
const OPERATIONS = [
  ...["UNKNOWN", "ANY", "ALL", "READ", "WRITE", "CREATE", "DELETE", "ALTER", "DESCRIBE", "CLUSTER_ACTION"],
  ...["DESCRIBE_CONFIGS", "ALTER_CONFIGS", "IDEMPOTENT_WRITE", "CREATE_TOKENS", "DESCRIBE_TOKENS", "TWO_PHASE_COMMIT"],
];

export interface Acl {
  principal: string;
  host: string;
  permission: string;
  operation: string;
  resourceType: string;
  resourceName: string;
  patternType: string;
}

function nameOf(names: string[], code: number): string {
  return names[code] ?? `UNKNOWN(${code})`;
}

export function aclText(acl: Acl): string {
  const { principal, resourceType, resourceName, patternType, operation, permission, host } = acl;
  return [principal, resourceType, resourceName, patternType, operation, permission, host].join(" ");
}

/** All rules, by principal and resource; null when the cluster has no authorizer. */
export async function readAcls(pool: Pick<BrokerPool, "sendToAny">): Promise<Acl[] | null> {
  const { error, resources } = await pool.sendToAny(describeAcls, {
    resourceType: ANY,
    resourceName: null,
    patternType: ANY,
    principal: null,
    host: null,
    operation: ANY,
    permission: ANY,
  });
  if (error === ErrorCode.securityDisabled) return null;
  throwOnError(error, "Describe on the cluster");
  return resources
    .flatMap(({ resourceType, resourceName, patternType, acls }) =>
      acls.map(({ principal, host, operation, permission }) => ({
        principal,
        host,
        permission: nameOf(PERMISSIONS, permission),
        operation: nameOf(OPERATIONS, operation),
        resourceType: nameOf(RESOURCE_TYPES, resourceType),
        resourceName,
        patternType: nameOf(PATTERN_TYPES, patternType),
      })),
    )
    .map((acl) => ({ acl, text: aclText(acl) }))
    .sort((a, b) => compareText(a.text, b.text))
    .map(({ acl }) => acl);
}

export function appliesToTopic({ resourceType, patternType, resourceName }: Acl, topic: string): boolean {
  if (resourceType !== "TOPIC") return false;
  return patternType === "PREFIXED" ? topic.startsWith(resourceName) : resourceName === topic || resourceName === "*";
}
