import type { ReactNode } from "react";
import { Table, Td, Th, Tr } from "@/components/ui/table/table";
import { None } from "@/components/ui/values";
import type { PermissionView } from "@/lib/operations/admin/policy.schemas";
import type { OwnPermission } from "@/lib/operations/session/me.schemas";
import { Actions, Selectors } from "./labels";
import { OnlyRecords } from "./record-rule";

interface Props {
  roleName: string;
  permissions: (PermissionView | OwnPermission)[];
}

export function PermissionTable({ roleName, permissions }: Props): ReactNode {
  if (permissions.length === 0) return <p className="px-gutter text-muted">This role grants nothing.</p>;
  const head = (
    <>
      <Th className="w-[14%]">Resource</Th>
      <Th className="w-[18%] min-w-40">Includes</Th>
      <Th className="w-[18%] min-w-44">Excludes</Th>
      <Th className="w-[10%]">Clusters</Th>
      <Th className="min-w-72">Actions</Th>
    </>
  );
  return (
    <Table stacked label={`Permissions of ${roleName}`} head={head}>
      {permissions.map((permission, index) => (
        <Tr key={index} className="align-top">
          <Td wrap className="max-md:w-full max-md:font-medium">
            {permission.resource}
          </Td>
          <Td wrap data-label="Includes">
            {permission.hasNames || permission.includes ? (
              <Selectors selectors={permission.includes} all="Everything" />
            ) : (
              <None />
            )}
          </Td>
          <Td wrap data-label="Excludes">
            <Exclusions permission={permission} />
          </Td>
          <Td wrap data-label="Clusters">
            <Selectors selectors={permission.clusters} all="All" />
          </Td>
          <Td wrap className="max-md:w-full">
            <Actions actions={permission.actions} />
            <OnlyRecords rules={permission.records && [permission.records]} />
          </Td>
        </Tr>
      ))}
    </Table>
  );
}

function Exclusions({ permission }: { permission: PermissionView | OwnPermission }): ReactNode {
  if ("hasExceptions" in permission) return permission.hasExceptions ? "Some names" : <None />;
  return permission.excludes.length > 0 ? <Selectors selectors={permission.excludes} all="Everything" /> : <None />;
}
