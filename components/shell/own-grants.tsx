import { KeyRound } from "lucide-react";
import type { ReactNode } from "react";
import { describeScope } from "@/components/format";
import { routes } from "@/components/routes";
import { Link } from "@/components/ui/link";
import { TimeLeft } from "@/components/ui/time-left";
import type { OwnGrant } from "@/lib/operations/session/me.schemas";

/** The roles that the user holds by request, each with its time left. */
export function OwnGrants({ grants }: { grants: OwnGrant[] }): ReactNode {
  if (grants.length === 0) return null;
  return (
    <ul aria-label="Your grants" className="max-h-48 min-h-11 space-y-1 overflow-y-auto">
      {grants.map((grant) => (
        <li key={grant.requestId}>
          <Link
            href={routes.request(grant.requestId)}
            title={[grant.roleName, describeScope(grant)].filter(Boolean).join(" on ")}
            className="flex items-center gap-2.5 rounded-md border bg-surface px-2.5 py-1.5 hover:border-line-strong"
          >
            <KeyRound className="size-4 text-accent" strokeWidth={1.75} />
            <span className="min-w-0">
              <span className="block truncate leading-4 font-medium">{grant.roleName}</span>
              {grant.topic && <span className="block truncate text-xs/4 text-muted">on {grant.topic}</span>}
              <span className="block truncate text-xs/4 text-muted">
                <TimeLeft until={grant.expiresAt} />
              </span>
            </span>
          </Link>
        </li>
      ))}
    </ul>
  );
}
