"use client";

import { useRouter } from "next/navigation";
import { Dialog } from "radix-ui";
import type { ReactNode } from "react";
import { formatDuration, plural } from "@/components/format";
import { buttonClass } from "@/components/ui/button";
import { Modal, Titled } from "@/components/ui/modal";
import { QueryLink } from "@/components/ui/query/query-link";
import { useQuery } from "@/components/ui/query/use-query";
import { useReturnFocus } from "@/components/ui/use-return-focus";
import type { RequestableRoleView } from "@/lib/operations/requests/requests.schemas";
import { AskForm, type RoleEntries } from "./ask-form";
import { EmergencyBadge } from "./request-labels";

/** Lists the roles that the user may ask for. `?ask=ROLE` opens the form, so that a lock on any page can link to it. */
export function AskableRoles({ roles }: { roles: RequestableRoleView[] }): ReactNode {
  const router = useRouter();
  const { query, addressWith } = useQuery();
  const { handlers } = useReturnFocus();
  const entriesByRole = new Map<string, RoleEntries>();
  for (const entry of roles) {
    const earlier = entriesByRole.get(entry.roleName);
    entriesByRole.set(entry.roleName, earlier ? [...earlier, entry] : [entry]);
  }
  const chosen = entriesByRole.get(query.get("ask") ?? "");
  const close = (): void => router.replace(addressWith({ ask: null, topic: null, cluster: null }), { scroll: false });
  return (
    <section aria-labelledby="askable" className="shrink-0 max-xl:border-t xl:w-80 xl:overflow-y-auto xl:border-l">
      <h2 id="askable" className="flex h-12.5 items-center px-gutter font-semibold xl:px-4">
        Roles that you may ask for
      </h2>
      <ul className="border-t">
        {[...entriesByRole].map(([roleName, entries]) => (
          <li key={roleName} className="flex items-start gap-3 border-b px-gutter py-3 xl:px-4">
            <div className="min-w-0 flex-1 space-y-0.5 wrap-anywhere">
              <h3 className="font-medium">{roleName}</h3>
              <p className="text-muted">{entries[0].description}</p>
              {entries.map(({ approvals, maxDurationMs }, index) => (
                <p key={index} className="flex flex-wrap items-center gap-x-1.5 pt-0.5 text-xs text-muted">
                  Up to {formatDuration(maxDurationMs)} ·{" "}
                  {approvals === 0 ? <EmergencyBadge /> : plural(approvals, "approval")}
                </p>
              ))}
            </div>
            <QueryLink changes={{ ask: roleName }} aria-label={`Ask for ${roleName}`} className={buttonClass()}>
              Ask
            </QueryLink>
          </li>
        ))}
      </ul>
      {chosen && (
        <Dialog.Root open onOpenChange={close}>
          <Modal {...handlers} onInteractOutside={(event) => event.preventDefault()} className="max-w-xl">
            <Titled title={`Ask for ${chosen[0].roleName}`} closes="Cancel">
              <AskForm entries={chosen} offered={{ topic: query.get("topic"), cluster: query.get("cluster") }} />
            </Titled>
          </Modal>
        </Dialog.Root>
      )}
    </section>
  );
}
