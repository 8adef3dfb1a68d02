import type { ReactNode } from "react";
import { Actions, Selectors } from "@/components/admin/labels";
import { OnlyRecords } from "@/components/admin/record-rule";
import type { OwnPermission } from "@/lib/operations/session/me.schemas";

/** A role's permissions for a narrow space, such as a dialog. `PermissionTable` needs the width of a page. */
export function PermissionList({ permissions }: { permissions: OwnPermission[] }): ReactNode {
  return (
    <ul aria-label="Permissions" className="divide-y rounded-md border">
      {permissions.map(({ resource, hasNames, includes, hasExceptions, clusters, actions, records }, index) => (
        <li key={index} className="space-y-1.5 px-3 py-2">
          <div className="flex flex-wrap gap-x-3">
            <span className="font-medium">{resource}</span>
            {hasNames && <Selectors selectors={includes} all="Everything" />}
            {hasExceptions && <span className="text-muted">except some names</span>}
            {clusters && <span className="text-muted">in {clusters.join(", ")}</span>}
          </div>
          <Actions actions={actions} />
          <OnlyRecords rules={records && [records]} />
        </li>
      ))}
    </ul>
  );
}
