import { CircleAlert, FileQuestionMark, Lock, Unplug } from "lucide-react";
import type { ComponentProps, ReactNode } from "react";
import { routes } from "@/components/routes";
import { buttonClass } from "@/components/ui/button";
import { Link } from "@/components/ui/link";
import { RequestsHint, RoleOffers } from "@/components/ui/locks/role-offers";
import { AutoRefresh } from "@/components/ui/refresh/auto-refresh";
import type { Problem } from "@/lib/gate/problem";
import { EmptyState } from "./empty-state";
import { PageHeader } from "./page-header";

const RETRY_EVERY_MS = 2000;

/** Shows why a page's operation failed. Use it where a layout has already rendered the page header. */
export function ProblemView({ problem }: { problem: Problem }): ReactNode {
  const { code, title, detail, missingAction } = problem;
  switch (code) {
    case "missing-action":
      return (
        <EmptyState
          icon={Lock}
          tone="accent"
          title={title}
          action={<ButtonLink href={routes.me}>See what you may do</ButtonLink>}
        >
          <p>{detail}</p>
          {missingAction && (
            <RoleOffers action={missingAction}>
              Ask an operator for a role with <code className="text-xs text-ink">{missingAction}</code>.
            </RoleOffers>
          )}
        </EmptyState>
      );
    case "not-found":
      return <NotFoundView />;
    case "registry-failed":
    case "connect-unreachable":
    case "state-unavailable":
    case "kafka-unreachable":
    case "kafka-refused":
      return (
        <EmptyState icon={code === "kafka-refused" ? CircleAlert : Unplug} tone="bad" title={title}>
          <p>{detail}</p>
          <p role="status">Tyto keeps trying. This page comes back by itself.</p>
          <AutoRefresh everyMs={code === "kafka-unreachable" ? RETRY_EVERY_MS : undefined} />
        </EmptyState>
      );
    default:
      return (
        <EmptyState
          icon={CircleAlert}
          tone="warn"
          title={title}
          action={<ButtonLink href={routes.home}>Back to the start</ButtonLink>}
        >
          {detail}
        </EmptyState>
      );
  }
}

/** Shows why a page's operation failed, with a page header above it. */
export function ProblemPage({
  problem,
  title = problem.title,
  parents,
}: { problem: Problem } & Partial<ComponentProps<typeof PageHeader>>): ReactNode {
  return (
    <>
      <PageHeader title={title} parents={parents} />
      <ProblemView problem={problem} />
    </>
  );
}

/**
 * The "not found" message. It takes no props on purpose, so that a resource hidden by the user's roles looks exactly
 * like a resource that does not exist.
 */
export function NotFoundView(): ReactNode {
  return (
    <EmptyState
      icon={FileQuestionMark}
      title="Nothing here"
      action={<ButtonLink href={routes.home}>Back to the start</ButtonLink>}
    >
      <p>It does not exist, or your roles do not show it. Check the address, or ask an operator for access.</p>
      <RequestsHint />
    </EmptyState>
  );
}

function ButtonLink({ href, children }: { href: string; children: ReactNode }): ReactNode {
  return (
    <Link href={href} className={buttonClass()}>
      {children}
    </Link>
  );
}
