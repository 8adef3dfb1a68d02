import type { ReactNode } from "react";
import { RoleLink } from "@/components/admin/labels";
import { Notice } from "@/components/ui/notice";
import { Stat } from "@/components/ui/page/stats";
import type { PersonView } from "@/lib/operations/admin/access.schemas";

export function PersonStats({ person: { roles, groups } }: { person: PersonView }): ReactNode {
  return (
    <>
      <Stat label="Roles">
        <span className="flex flex-wrap gap-x-3">
          {roles.length > 0 ? roles.map((role) => <RoleLink key={role} name={role} />) : "None"}
        </span>
      </Stat>
      {groups.length > 0 && <Stat label="Groups">{groups.join(", ")}</Stat>}
    </>
  );
}

export function PersonNotes({ person: { groupsUnknown, canSignIn } }: { person: PersonView }): ReactNode {
  if (canSignIn && !groupsUnknown) return null;
  return (
    <div className="shrink-0 px-gutter pb-3">
      <Notice tone="warn">
        {groupsUnknown
          ? "Tyto knows of no sign-in by them, so their groups are unknown and may give them more. Try one under “Also in group”."
          : "They hold no permission at all, so they cannot sign in."}
      </Notice>
    </div>
  );
}
