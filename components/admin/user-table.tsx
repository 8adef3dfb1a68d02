import type { ReactNode } from "react";
import { Table, Td, Th, Tr } from "@/components/ui/table";
import { None } from "@/components/ui/values";
import type { UserView } from "@/lib/console/shapes/admin";
import { InspectLinks, PlaceLabel, RoleLink, SubjectLabel } from "./labels";

/** One row for each role that a user holds, so that every row reads whole. */
export function UserTable({ users }: { users: UserView[] }): ReactNode {
  const head = (
    <>
      <Th className="min-w-40">User</Th>
      <Th secondary>Provider</Th>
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
      {users.flatMap((user, row) =>
        (user.roles.length > 0 ? user.roles : [undefined]).map((held, index) => (
          <UserRow key={`${row}.${index}`} user={user} held={held} isFirst={index === 0} />
        )),
      )}
    </Table>
  );
}

interface RowProps {
  user: UserView;
  held?: UserView["roles"][number];
  isFirst: boolean;
}

function UserRow({ user: { kind, name, displayName, provider, who }, held, isFirst }: RowProps): ReactNode {
  return (
    <Tr>
      <Td wrap>
        <span className={isFirst ? "mr-2 font-medium" : "text-muted"}>
          <SubjectLabel kind={kind} name={name} />
        </span>
        {isFirst && displayName !== name && <span className="wrap-anywhere text-muted">{displayName}</span>}
      </Td>
      <Td secondary className="text-muted">
        {provider ?? "Service account"}
      </Td>
      <Td>{held ? <RoleLink name={held.roleName} /> : <None />}</Td>
      <Td>
        <span className="text-muted">{held && (held.group === null ? "bound by name" : "through group ")}</span>
        {held?.group}
      </Td>
      <Td>{held?.binding.name ?? <None />}</Td>
      <Td secondary>{held && <PlaceLabel place={held.binding.place} />}</Td>
      <Td>{isFirst && <InspectLinks who={who} />}</Td>
    </Tr>
  );
}
