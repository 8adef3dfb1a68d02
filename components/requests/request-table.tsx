import type { ReactNode } from "react";
import { routes } from "@/components/routes";
import { RowLink, Table, Td, Th, Tr } from "@/components/ui/table/table";
import { Time } from "@/components/ui/time";
import { TimeLeft } from "@/components/ui/time-left";
import type { RequestView } from "@/lib/operations/requests/requests.schemas";
import { isActiveGrant, nameOfPerson, RequestBadges, titleOfRequest } from "./request-labels";

const HEAD = (
  <>
    <Th>Role or change</Th>
    <Th>Asked by</Th>
    <Th>State</Th>
    <Th secondary>Asked at</Th>
  </>
);

export function RequestTable({ requests }: { requests: RequestView[] }): ReactNode {
  return (
    <Table fill stacked label="Requests" head={HEAD}>
      {requests.map((request) => {
        const name = request.kind === "access" ? request.topic : request.name;
        return (
          <Tr key={request.id}>
            <Td grow>
              <RowLink href={routes.request(request.id)}>{titleOfRequest(request)}</RowLink>
              {name && <span className="text-muted"> on {name}</span>}
            </Td>
            <Td title={request.asker.name} className="max-w-44 truncate">
              {request.isOwn ? "You" : nameOfPerson(request.asker)}
            </Td>
            <Td>
              <span className="flex items-center gap-1.5 text-xs text-muted">
                <RequestBadges request={request} />
                {isActiveGrant(request) && request.expiresAt !== null && <TimeLeft until={request.expiresAt} />}
              </span>
            </Td>
            <Td secondary className="text-muted tabular-nums">
              <Time at={request.askedAt} />
            </Td>
          </Tr>
        );
      })}
    </Table>
  );
}
