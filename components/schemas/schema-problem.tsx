import type { ComponentProps, ReactNode } from "react";
import { Unplug } from "lucide-react";
import { AutoRefresh } from "@/components/ui/auto-refresh";
import { EmptyState } from "@/components/ui/empty-state";
import { PageHeader } from "@/components/ui/page-header";
import { ProblemView } from "@/components/ui/problem-view";
import type { Problem } from "@/lib/console/problem";

export function SchemaProblem({
  problem,
  ...header
}: { problem: Problem } & ComponentProps<typeof PageHeader>): ReactNode {
  return (
    <>
      <PageHeader {...header} />
      {problem.code === "registry-failed" ? (
        <EmptyState icon={Unplug} tone="bad" title={problem.title}>
          <p>{problem.detail}</p>
          <p role="status">The rest of the console works without it. This page comes back by itself.</p>
          <AutoRefresh />
        </EmptyState>
      ) : (
        <ProblemView problem={problem} />
      )}
    </>
  );
}
