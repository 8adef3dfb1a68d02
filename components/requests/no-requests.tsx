import { Lock, Wrench } from "lucide-react";
import type { ReactNode } from "react";
import { EmptyState } from "@/components/ui/page/empty-state";
import { PageHeader } from "@/components/ui/page/page-header";

/** The Requests page for someone who can neither make, approve nor oversee any request. */
export function NoRequests({ canManage }: { canManage: boolean }): ReactNode {
  return (
    <>
      <PageHeader title="Requests" />
      {canManage ? (
        <EmptyState icon={Wrench} title="Requests are not set up">
          To let people ask for roles and approve changes, name a Kafka topic in{" "}
          <code className="text-xs text-ink">business.state</code>, and add{" "}
          <code className="text-xs text-ink">requestableRoles</code> or{" "}
          <code className="text-xs text-ink">approvals</code> to the policy.
        </EmptyState>
      ) : (
        <EmptyState icon={Lock} tone="accent" title="Nothing to ask for or approve">
          The policy lists no role that you may ask for, and no request that you may approve. For more access, ask an
          operator.
        </EmptyState>
      )}
    </>
  );
}
