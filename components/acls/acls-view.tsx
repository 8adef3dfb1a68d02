import type { ComponentProps, ReactNode } from "react";
import { PageHeader } from "@/components/ui/page-header";
import { AclsTable } from "./acls-table";

export function AclsView(props: ComponentProps<typeof AclsTable>): ReactNode {
  return (
    <>
      <PageHeader title="ACLs" />
      <AclsTable {...props} />
    </>
  );
}
