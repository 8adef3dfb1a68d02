import type { ReactNode } from "react";
import { Table, Td, Th, Tr } from "@/components/ui/table";
import type { UserView } from "@/lib/console/shapes/admin";
import { PlaceLabel, RoleLink, SubjectLabel } from "./labels";

export function UserTable({ users }: { users: UserView[] }): ReactNode {
  const head = (
    <>
      <Th className="w-1/3 min-w-44">User</Th>
      <Th secondary className="w-36">
        Provider
      </Th>
      <Th className="min-w-64">Roles, and what gave each</Th>
    </>
  );
  return (
    <Table label="Users" head={head} fill>
      {users.map(({ kind, name, displayName, provider, roles }, row) => (
        <Tr key={row} className="align-top">
          <Td wrap>
            <span className="mr-2 font-medium">
              <SubjectLabel kind={kind} name={name} />
            </span>
            {displayName !== name && <span className="wrap-anywhere text-muted">{displayName}</span>}
          </Td>
          <Td wrap secondary className="text-muted">
            {provider ?? "Service account"}
          </Td>
          <Td wrap className="space-y-1">
            {roles.length === 0 && <span className="text-muted">No role</span>}
            {roles.map((held, index) => (
              <HeldRole key={index} held={held} />
            ))}
          </Td>
        </Tr>
      ))}
    </Table>
  );
}

function HeldRole({ held: { roleName, group, binding } }: { held: UserView["roles"][number] }): ReactNode {
  return (
    <div className="flex flex-wrap items-baseline gap-x-3">
      <span className="min-w-32">
        <RoleLink name={roleName} />
      </span>
      <span className="min-w-52 wrap-anywhere text-muted">
        {group === null ? "bound by name" : "through group "}
        <span className="text-ink">{group}</span>
      </span>
      <span className="wrap-anywhere">{binding.name}</span>
      <span className="ml-auto">
        <PlaceLabel place={binding.place} />
      </span>
    </div>
  );
}
