import { Download } from "lucide-react";
import type { ReactNode } from "react";
import { DownloadLink } from "@/components/api/download-link";
import { apiRequest } from "@/components/api/request";
import { formatCount } from "@/components/format";
import type { Query } from "@/components/routes";
import { buttonClass } from "@/components/ui/button";
import { Table, Td, Th, Tr } from "@/components/ui/table/table";
import { Time } from "@/components/ui/time";
import { None } from "@/components/ui/values";
import type { UserList, UserView } from "@/lib/operations/admin/policy.schemas";
import { AdminList } from "./admin-list";
import { DisplayName, InspectLinks, PlaceLabel, RoleLink, SubjectLabel } from "./labels";
import { RevokeAccess } from "./revoke-access";

const GROUPS_IN_CELL = 3;

export function UsersView({ list, query }: { list: UserList; query: Query }): ReactNode {
  return (
    <AdminList
      things="users"
      list={list}
      query={query}
      note={`Members of a group that is not synced appear once ${
        list.isShared ? "they sign in" : "this server has seen them"
      }, so the list may be incomplete.`}
      action={
        <DownloadLink request={apiRequest("exportAccessReview", {})} className={buttonClass()}>
          <Download />
          Access review (CSV)
        </DownloadLink>
      }
    >
      <UserTable list={list} />
    </AdminList>
  );
}

/** A user with several roles gets one row for each role, so that every row can be read without the rows around it. */
function UserTable({ list }: { list: UserList }): ReactNode {
  const head = (
    <>
      <Th className="min-w-40">User</Th>
      <Th secondary>Provider</Th>
      <Th secondary>Groups</Th>
      <Th className="w-0">Last visit</Th>
      <Th>Role</Th>
      <Th>Held</Th>
      <Th>Binding</Th>
      <Th secondary className="w-0">
        Defined at
      </Th>
      <Th className="w-0">Access</Th>
    </>
  );
  return (
    <Table stacked label="Users" head={head} fill>
      {list.items.flatMap((user, row) =>
        (user.roles.length > 0 ? user.roles : [undefined]).map((held, index) => (
          <UserRow key={`${row}.${index}`} user={user} held={held} isFirst={index === 0} list={list} />
        )),
      )}
    </Table>
  );
}

interface RowProps {
  user: UserView;
  held?: UserView["roles"][number];
  isFirst: boolean;
  list: Pick<UserList, "isShared" | "actions">;
}

function UserRow({ user, held, isFirst, list }: RowProps): ReactNode {
  const { kind, name, displayName, provider, who, lastVisitAt } = user;
  return (
    <Tr>
      <Td wrap className="max-md:w-full">
        <span className={isFirst ? "font-medium" : "text-muted"}>
          <SubjectLabel kind={kind} name={name} />
        </span>
        {isFirst && <DisplayName of={{ name, displayName }} />}
      </Td>
      <Td secondary className="text-muted">
        {provider ?? "Service account"}
      </Td>
      <Td secondary>{isFirst && <Groups user={user} />}</Td>
      <Td data-label={isFirst ? "Last visit" : undefined} className="text-muted">
        {isFirst && (lastVisitAt ? <Time at={Date.parse(lastVisitAt)} /> : <None />)}
      </Td>
      <Td data-label="Role">{held ? <RoleLink name={held.roleName} /> : <None />}</Td>
      <Td>
        <span className="text-muted">{held && (held.group === null ? "bound by name" : "through group ")}</span>
        {held?.group}
      </Td>
      <Td data-label="Binding">{held?.binding.name ?? <None />}</Td>
      <Td secondary>{held && <PlaceLabel place={held.binding.place} />}</Td>
      <Td>
        {isFirst && (
          <div className="-my-1 flex items-center gap-2">
            <InspectLinks who={who} />
            {provider && list.isShared && <RevokeAccess provider={provider} name={name} held={list.actions} />}
          </div>
        )}
      </Td>
    </Tr>
  );
}

function Groups({ user: { groups, groupCount } }: { user: UserView }): ReactNode {
  if (groupCount === 0) return <None />;
  return (
    <span title={groups.join(", ")} className="flex max-w-44 gap-1">
      <span className="truncate">{groups.slice(0, GROUPS_IN_CELL).join(", ")}</span>
      {groupCount > GROUPS_IN_CELL && <span className="text-muted">+{formatCount(groupCount - GROUPS_IN_CELL)}</span>}
    </span>
  );
}
