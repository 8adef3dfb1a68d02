import { ShieldOff } from "lucide-react";
import type { ReactNode } from "react";
import { Badge, type Tone } from "@/components/ui/badge";
import { EmptyState } from "@/components/ui/empty-state";
import { Freshness } from "@/components/ui/freshness";
import { PagedTable } from "@/components/ui/paged-table";
import { SearchBox } from "@/components/ui/search-box";
import { Td, Th, Tr } from "@/components/ui/table";
import { Toolbar } from "@/components/ui/toolbar";
import type { AclList } from "@/lib/console/shapes/acls";

const PERMISSION_TONES: Record<string, Tone> = { ALLOW: "good", DENY: "bad" };

const HEAD = (
  <>
    <Th>Principal</Th>
    <Th>Permission</Th>
    <Th>Operation</Th>
    <Th>Resource</Th>
    <Th>Name</Th>
    <Th>Host</Th>
  </>
);

const NO_RULES = (
  <EmptyState title="No ACLs here">
    With no rule, Kafka lets in only its super users, unless it is set to allow everyone.
  </EmptyState>
);
const NO_AUTHORIZER = (
  <EmptyState icon={ShieldOff} tone="warn" title="This cluster has no authorizer">
    Every Kafka client may do everything. To use ACLs, set <code className="text-xs">authorizer.class.name</code> on the
    brokers.
  </EmptyState>
);

/** DESCRIBE_CONFIGS reads "Describe configs". */
const inWords = (constant: string): string => constant.charAt(0) + constant.slice(1).toLowerCase().replaceAll("_", " ");

export function AclsTable({ cluster, search, list }: { cluster: string; search: string; list: AclList }): ReactNode {
  return (
    <>
      {list.authorizer && (
        <Toolbar>
          <SearchBox label="Search ACLs" />
        </Toolbar>
      )}
      <Freshness cluster={cluster} of={list} />
      <PagedTable
        label="ACLs"
        things="ACLs"
        head={HEAD}
        list={list}
        searching={!!search && list.authorizer}
        empty={list.authorizer ? NO_RULES : NO_AUTHORIZER}
      >
        {list.items.map((acl) => (
          <Tr key={JSON.stringify(acl)}>
            <Td className="font-medium">{acl.principal}</Td>
            <Td>
              <Badge tone={PERMISSION_TONES[acl.permission]}>{inWords(acl.permission)}</Badge>
            </Td>
            <Td>{inWords(acl.operation)}</Td>
            <Td className="text-muted">{inWords(acl.resourceType)}</Td>
            <Td className="space-x-2">
              <code className="text-xs">{acl.resourceName}</code>
              {acl.patternType !== "LITERAL" && <Badge>{inWords(acl.patternType)}</Badge>}
            </Td>
            <Td>{acl.host === "*" ? <span className="text-muted">Any</span> : acl.host}</Td>
          </Tr>
        ))}
      </PagedTable>
    </>
  );
}
