import type { ReactNode } from "react";
import { adminPage } from "@/app/(console)/admin/admin-page";
import { watched } from "@/app/watched";
import { AuditView } from "@/components/admin/audit/audit-view";
import { OPERATIONS } from "@/lib/operations";
import { searchAudit } from "@/lib/operations/admin/audit.operations";
import type { RouteProps } from "@/lib/server/next/page";

const operations = Object.fromEntries(
  Object.entries(OPERATIONS).map(([name, { method, path, audit }]) => [
    `${method} ${path}`,
    { name, isChange: audit?.event === "write" },
  ]),
);

function AuditPage(props: RouteProps): Promise<ReactNode> {
  return adminPage("audit", searchAudit, props, {
    body: (list, { query }) => <AuditView list={list} query={query} operations={operations} />,
  });
}

export default watched(AuditPage);
