import type { ReactNode } from "react";
import { routes } from "@/components/routes";
import { Badge } from "@/components/ui/badge";
import { AskableLock } from "@/components/ui/locks/askable-lock";
import { EmptyState } from "@/components/ui/page/empty-state";
import { PageHeader } from "@/components/ui/page/page-header";
import { AutoRefresh } from "@/components/ui/refresh/auto-refresh";
import { RowLink, Table, Td, Th, Tr } from "@/components/ui/table/table";
import { Count } from "@/components/ui/values";
import type { ConnectClusterList } from "@/lib/operations/connect/connect.schemas";

const HEAD = (
  <>
    <Th>Connect cluster</Th>
    <Th>Health</Th>
    <Th numeric>Connectors</Th>
  </>
);

export function ConnectClustersView({ cluster, list }: { cluster: string; list: ConnectClusterList }): ReactNode {
  return (
    <>
      <PageHeader title="Connect" />
      <AutoRefresh />
      {list.items.length === 0 ? (
        <EmptyState title="No Connect clusters to show">
          Your roles show none. Ask an operator for a role with viewConnectCluster.
        </EmptyState>
      ) : (
        <div className="-mt-px flex min-h-0 flex-1 flex-col">
          <Table fill label="Connect clusters" head={HEAD}>
            {list.items.map((item) => (
              <Tr key={item.name}>
                <Td grow>
                  <RowLink href={routes.connectors({ cluster, connectCluster: item.name })}>{item.name}</RowLink>
                </Td>
                <Td>
                  <Health {...item} />
                </Td>
                <Td numeric>
                  {item.actions.includes("viewConnectCluster") ? (
                    <Count value={item.connectors} />
                  ) : (
                    <AskableLock action="viewConnectCluster" name={item.name} />
                  )}
                </Td>
              </Tr>
            ))}
          </Table>
        </div>
      )}
    </>
  );
}

function Health({ name, failure, failing }: ConnectClusterList["items"][number]): ReactNode {
  if (failure) {
    return (
      <span className="flex items-center gap-2">
        <Badge tone="bad">Unavailable</Badge>
        <span className="text-muted max-md:hidden">{failure}</span>
      </span>
    );
  }
  if (failing === null) return <AskableLock action="viewConnectCluster" name={name} />;
  return failing > 0 ? <Badge tone="bad">{failing} failing</Badge> : <Badge tone="good">Healthy</Badge>;
}
