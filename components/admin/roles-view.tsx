import { TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { plural } from "@/components/format";
import { type Query, routes } from "@/components/routes";
import { Badge } from "@/components/ui/badge";
import { Link } from "@/components/ui/link";
import { Section } from "@/components/ui/page/section";
import type { RoleView } from "@/lib/operations/admin/policy.schemas";
import type { Page } from "@/lib/operations/common/listing";
import { AdminList } from "./admin-list";
import { InspectLinks, PlaceLabel } from "./labels";
import { PermissionTable } from "./permission-table";

export function RolesView({ list, query }: { list: Page<RoleView>; query: Query }): ReactNode {
  return (
    <AdminList
      things="roles"
      list={list}
      query={query}
      note="Permissions only add up: an exclusion narrows its own row alone."
    >
      <RoleList roles={list.items} />
    </AdminList>
  );
}

function RoleList({ roles }: { roles: RoleView[] }): ReactNode {
  return (
    <div className="relative min-h-40 flex-1 overflow-y-auto border-t">
      {roles.map((role) => (
        <div key={role.name} id={`role-${role.name}`}>
          <Section title={role.name} aside={<RoleFacts role={role} />}>
            <PermissionTable roleName={role.name} permissions={role.permissions} />
            {role.revealingTopics.length > 0 && (
              <p className="flex gap-1.5 px-gutter pt-2 text-xs text-warn">
                <TriangleAlert className="mt-0.5" />
                Can read topics that describe others or hold secrets, where they exist:{" "}
                {role.revealingTopics.join(", ")}
              </p>
            )}
          </Section>
        </div>
      ))}
    </div>
  );
}

function RoleFacts({ role }: { role: RoleView }): ReactNode {
  const { name, description, place, bindingCount, isRequestable } = role;
  return (
    <span className="flex flex-wrap items-center gap-x-3">
      {description && <span className="wrap-anywhere">{description}</span>}
      {place ? <PlaceLabel place={place} /> : <Badge>Built in</Badge>}
      {bindingCount === 0 && !isRequestable && <span className="text-xs">Not bound</span>}
      {isRequestable && (
        <Link href={routes.adminTab("approvals")} className="link text-xs">
          On request
        </Link>
      )}
      {bindingCount > 0 && (
        <Link href={routes.adminTab("bindings", { search: name })} className="link text-xs">
          {plural(bindingCount, "binding")}
        </Link>
      )}
      <InspectLinks who={`role:${name}`} />
    </span>
  );
}
