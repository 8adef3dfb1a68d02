import type { ReactNode } from "react";
import { plural } from "@/components/format";
import { Notice } from "@/components/ui/notice";
import { PageHeader } from "@/components/ui/page-header";
import { HeaderCorner } from "@/components/ui/header-corner";
import { Tabs } from "@/components/ui/tabs";
import type { PolicyStatusView } from "@/lib/console/shapes/admin-access";
import { ADMIN_TITLES, type AdminTab, adminAddress } from "./addresses";
import { DiagnosticList } from "./diagnostic-list";

/** Each tab, with the further pages that lie under it. */
export const SECTIONS: [AdminTab, ...AdminTab[]][] = [
  ["users"],
  ["groups"],
  ["roles"],
  ["bindings"],
  ["explain", "who-can", "preview"],
  ["matrix", "selectors"],
  ["what-if"],
  ["audit"],
];

/** What every admin page begins with: the tabs, and the state of the policy. */
export function AdminHeader({ tab, status }: { tab: AdminTab; status: PolicyStatusView }): ReactNode {
  const { loadedAt, error, diagnostics } = status;
  const tabs = SECTIONS.map((pages) => ({
    label: ADMIN_TITLES[pages[0]],
    href: adminAddress(pages.includes(tab) ? tab : pages[0]),
  }));
  const warnings = diagnostics.filter(({ severity }) => severity === "warning").length;
  return (
    <>
      <PageHeader parents={[{ label: "Admin", href: adminAddress("users") }]} title={ADMIN_TITLES[tab]} />
      <HeaderCorner>
        <p className="flex items-center gap-1.5 pr-2 text-xs text-muted">
          <span aria-hidden className={`size-1.5 rounded-full ${error ? "bg-bad" : "bg-good"}`} />
          <span className="max-sm:sr-only">Policy loaded </span>
          <Moment at={loadedAt} />
        </p>
      </HeaderCorner>
      <Tabs label="Admin" tabs={tabs} />
      {error && (
        <div className="shrink-0 px-gutter pt-3">
          <Notice tone="bad">
            <p className="font-semibold">The edited policy was refused. The last good one is still in force.</p>
            <p>
              Refused <Moment at={error.at} />. Mend the files, and Tyto loads them by itself.
            </p>
            <DiagnosticList label="Errors in the edited policy" diagnostics={error.diagnostics} />
          </Notice>
        </div>
      )}
      {diagnostics.length > 0 && (
        <details className="shrink-0 border-b px-gutter py-2">
          <summary className={warnings > 0 ? "text-warn" : "text-muted"}>
            The policy loaded with {plural(warnings, "warning")} and {plural(diagnostics.length - warnings, "notice")}
          </summary>
          <DiagnosticList label="Warnings and notices" diagnostics={diagnostics} />
        </details>
      )}
    </>
  );
}

/** In UTC, as the log has it. */
function Moment({ at }: { at: number }): ReactNode {
  const instant = new Date(at).toISOString();
  return (
    <time dateTime={instant}>
      {instant.slice(0, 10)} {instant.slice(11, 19)} UTC
    </time>
  );
}
