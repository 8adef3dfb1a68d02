"use client";

import { KeyRound } from "lucide-react";
import { useParams, usePathname, useSearchParams } from "next/navigation";
import type { ReactNode } from "react";
import { apiRequest } from "@/components/api/request";
import { useAnswer } from "@/components/api/use-answer";
import { routes } from "@/components/routes";
import { buttonClass } from "@/components/ui/button";
import { Link } from "@/components/ui/link";
import { useCluster, useMayAsk } from "@/components/ui/session-context";
import type { RequestableRoleView } from "@/lib/operations/requests/requests.schemas";

export interface Lack {
  /** The action that the user's roles do not allow. */
  action: string;
  /** The topic, consumer group or Connect cluster that it is needed on. The default is the one in the page's URL. */
  name?: string;
}

interface Offer {
  roleName: string;
  href: string;
}

function useNameInAddress(): string | undefined {
  const { topic, connectCluster } = useParams<{ topic?: string; connectCluster?: string }>();
  const id = useSearchParams().get("id");
  const isGroupPage = usePathname().endsWith("/group");
  const segment = topic ?? connectCluster;
  if (segment !== undefined) return decodeURIComponent(segment);
  return isGroupPage ? (id ?? undefined) : undefined;
}

/** Asks the server which of the roles that the user may ask for would open a lock. Undefined until it has answered. */
function useOffers({ action, name: given }: Lack): Offer[] | undefined {
  const cluster = useCluster()?.name;
  const inAddress = useNameInAddress();
  const name = given ?? inAddress;
  const request = useMayAsk() ? apiRequest("listRequestableRoles", { action, cluster, name }) : undefined;
  const { answer, loading } = useAnswer(request);
  if (loading) return undefined;
  const isOnTopic = ({ permissions }: RequestableRoleView): boolean =>
    permissions.some(({ resource, actions }) => resource === "topics" && actions.includes(action));
  return (answer?.items ?? [])
    .filter((role, index, all) => all.findIndex(({ roleName }) => roleName === role.roleName) === index)
    .map((role) => ({
      roleName: role.roleName,
      href: routes.askFor(role.roleName, { cluster, topic: isOnTopic(role) ? name : undefined }),
    }));
}

/** Buttons to ask for the roles that would open a lock. If there are none, it shows its children instead. */
export function RoleOffers({ children, ...lack }: Lack & { children: ReactNode }): ReactNode {
  const offers = useOffers(lack);
  // The children hold the space while the answer is on its way.
  if (!offers?.length) return <div className={offers ? undefined : "invisible"}>{children}</div>;
  return (
    <div className="space-y-3">
      <p>
        You may ask for {offers.length === 1 ? "a role" : "roles"} with{" "}
        <code className="text-xs text-ink">{lack.action}</code> here, for a limited time.
      </p>
      <p className="inline-flex flex-wrap gap-2">
        {offers.map(({ roleName, href }) => (
          <Link key={roleName} href={href} className={`${buttonClass({ variant: "primary" })} max-w-72`}>
            <KeyRound /> <span className="truncate">Ask for {roleName}</span>
          </Link>
        ))}
      </p>
    </div>
  );
}

/** Like `RoleOffers`, as links at the end of a sentence. */
export function InlineRoleOffers(lack: Lack): ReactNode {
  return useOffers(lack)?.map(({ roleName, href }) => (
    <Link key={roleName} href={href} className="link ml-2 text-ink">
      Ask for {roleName}
    </Link>
  ));
}

/** The content of a lock's popover. */
export function LockAdvice(lack: Lack): ReactNode {
  return (
    <RoleOffers {...lack}>
      Ask an operator for a role with <code className="text-xs">{lack.action}</code> here, or{" "}
      <Link href={routes.me} className="link">
        see what you may do
      </Link>
      .
    </RoleOffers>
  );
}

/** For something that is hidden altogether, where no lock can say which role would show it. */
export function RequestsHint(): ReactNode {
  if (!useMayAsk()) return null;
  return (
    <p>
      <Link href={routes.requests} className="link">
        See the roles that you may ask for
      </Link>
      .
    </p>
  );
}
