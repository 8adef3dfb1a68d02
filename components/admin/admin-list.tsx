import type { ReactNode } from "react";
import { plural } from "@/components/format";
import { EmptyState, NoMatch } from "@/components/ui/empty-state";
import { PageHeader } from "@/components/ui/page-header";
import { Pager } from "@/components/ui/pager";
import { ProblemPage } from "@/components/ui/problem-view";
import { Badge } from "@/components/ui/badge";
import { SearchBox } from "@/components/ui/search-box";
import { Tabs } from "@/components/ui/tabs";
import { Toolbar } from "@/components/ui/toolbar";
import type { Outcome } from "@/lib/console/gate";
import type { Page } from "@/lib/console/listing";
import type { DiagnosticView } from "@/lib/console/shapes/admin";
import { type AdminTab, adminAddress } from "./addresses";
import { PlaceLabel } from "./labels";

const TITLES: Record<AdminTab, string> = { users: "Users", roles: "Roles", bindings: "Bindings" };

interface Props<Item> {
  tab: AdminTab;
  outcome: Outcome<Page<Item> & { diagnostics: DiagnosticView[] }>;
  searching: boolean;
  note: string;
  children: (items: Item[]) => ReactNode;
}

/** What the admin panel's pages share: tabs, the policy's warnings, search and paging. */
export function AdminList<Item>({ tab, outcome, searching, note, children }: Props<Item>): ReactNode {
  if (!outcome.ok) return <ProblemPage problem={outcome.problem} title="Admin" />;
  const { items, total, page, pageSize, diagnostics } = outcome.data;
  const tabs = Object.entries(TITLES).map(([each, label]) => ({ label, href: adminAddress(each as AdminTab) }));
  return (
    <>
      <PageHeader parents={[{ label: "Admin", href: adminAddress("users") }]} title={TITLES[tab]} />
      <Tabs label="Admin" tabs={tabs} />
      <Diagnostics diagnostics={diagnostics} />
      <Toolbar>
        <SearchBox key={tab} label={`Search ${tab}`} />
        <p className="text-xs text-muted sm:ml-2">{note}</p>
      </Toolbar>
      {total > 0 ? (
        <>
          {children(items)}
          <Pager total={total} page={page} pageSize={pageSize} />
        </>
      ) : searching ? (
        <NoMatch things={tab} />
      ) : (
        <EmptyState title={`No ${tab} yet`}>
          Give people roles in a bindings file, and name it in{" "}
          <code className="text-xs whitespace-nowrap text-ink">business.roleBindingsFilepath</code>.
        </EmptyState>
      )}
    </>
  );
}

function Diagnostics({ diagnostics }: { diagnostics: DiagnosticView[] }): ReactNode {
  if (diagnostics.length === 0) return null;
  const warnings = diagnostics.filter(({ severity }) => severity === "warning").length;
  return (
    <details className="shrink-0 border-b px-gutter py-2">
      <summary className={warnings > 0 ? "text-warn" : "text-muted"}>
        The policy loaded with {plural(warnings, "warning")} and {plural(diagnostics.length - warnings, "notice")}
      </summary>
      <ul tabIndex={0} aria-label="Warnings and notices" className="mt-2 max-h-56 space-y-1.5 overflow-y-auto">
        {diagnostics.map((diagnostic, index) => (
          <li key={index} className="flex flex-wrap items-baseline gap-x-2 wrap-anywhere">
            <Badge tone={diagnostic.severity === "notice" ? "neutral" : "warn"}>{diagnostic.severity}</Badge>
            <PlaceLabel place={diagnostic} />
            {diagnostic.message}
          </li>
        ))}
      </ul>
    </details>
  );
}
