"use client";

import { ArrowRight, Ban, Check, Link2, X } from "lucide-react";
import type { ReactNode } from "react";
import { describeScope, formatDuration } from "@/components/format";
import { routes, withBasePath } from "@/components/routes";
import { Button, buttonClass } from "@/components/ui/button";
import { CopyButton } from "@/components/ui/copy-button";
import { Link } from "@/components/ui/link";
import { HeaderCorner } from "@/components/ui/page/header-corner";
import { useNearestCluster } from "@/components/ui/session-context";
import { useInBrowser } from "@/components/ui/use-browser";
import type { RequestView } from "@/lib/operations/requests/requests.schemas";
import { DecisionDialog } from "./decision-dialog";
import { isActiveGrant, nameOfPerson } from "./request-labels";

/** What the reader may do with a request. */
export function RequestButtons({ request }: { request: RequestView }): ReactNode {
  const { id, kind, isOwn, canApprove, canRevoke } = request;
  const origin = useInBrowser() ? location.origin : "";
  const asker = nameOfPerson(request.asker);
  const isGrant = isActiveGrant(request);
  const revokeVerb = isOwn && !isGrant ? "Withdraw" : "Revoke";
  return (
    <div className="flex flex-wrap items-center gap-2">
      <HeaderCorner>
        <CopyButton label="Copy a link to this request" icon={Link2} text={origin + withBasePath(routes.request(id))} />
      </HeaderCorner>
      {/* An approver denies a pending request. Revoking it would be a second button for the same thing. */}
      {canRevoke && !canApprove && (
        <DecisionDialog
          operation="revokeRequest"
          id={id}
          verb={`${revokeVerb} ${isGrant ? "grant" : "request"}`}
          isDangerous
          trigger={
            <Button>
              <Ban /> {revokeVerb}
            </Button>
          }
        >
          {isGrant
            ? `The role ends for ${isOwn ? "you" : asker} within seconds, and a live tail that needs it stops.`
            : "The request ends, and nobody can approve it afterwards."}
        </DecisionDialog>
      )}
      {canApprove && (
        <>
          <DecisionDialog
            operation="denyRequest"
            id={id}
            verb="Deny request"
            isDangerous
            trigger={
              <Button>
                <X /> Deny
              </Button>
            }
          >
            The request ends. {asker} may ask again.
          </DecisionDialog>
          <DecisionDialog
            operation="approveRequest"
            id={id}
            verb={kind === "access" ? "Approve request" : "Approve and apply"}
            isDangerous={kind === "change"}
            trigger={
              <Button variant="primary">
                <Check /> Approve
              </Button>
            }
          >
            {effectOfApproval(request)}
          </DecisionDialog>
        </>
      )}
      {isGrant && isOwn && request.kind === "access" && <UseGrant topic={request.topic} cluster={request.cluster} />}
    </div>
  );
}

function effectOfApproval(request: RequestView): string {
  if (request.kind === "change") {
    return "Tyto makes the change at once, unless its target has changed since it was asked for. The audit log names you both.";
  }
  const scope = describeScope(request);
  const role = scope ? `${request.roleName} on ${scope}` : request.roleName;
  const grant = `${nameOfPerson(request.asker)} gets ${role} for ${formatDuration(request.durationMs)}`;
  const isLast = request.approvals.length + 1 >= request.approvalsNeeded;
  return isLast ? `${grant}, starting now.` : `${grant}, once enough others have approved too.`;
}

/** Leads the holder of a grant back to the topic whose lock they asked from. */
function UseGrant({ topic, cluster }: { topic: string | null; cluster: string | null }): ReactNode {
  const nearest = useNearestCluster()?.name;
  const clusterName = cluster ?? nearest;
  if (topic === null || clusterName === undefined) return null;
  return (
    <Link href={routes.topic(clusterName, topic)} className={buttonClass({ variant: "primary" })}>
      Open the topic <ArrowRight />
    </Link>
  );
}
