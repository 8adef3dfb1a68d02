import type { ReactNode } from "react";
import { adminPage } from "@/app/(console)/admin/admin-page";
import { watched } from "@/app/watched";
import { ApprovalPolicyView } from "@/components/requests/approval-policy-view";
import { getApprovalPolicy } from "@/lib/operations/admin/approvals.operations";
import type { RouteProps } from "@/lib/server/next/page";

function ApprovalsPage(props: RouteProps): Promise<ReactNode> {
  return adminPage("approvals", getApprovalPolicy, props, { body: (policy) => <ApprovalPolicyView policy={policy} /> });
}

export default watched(ApprovalsPage);
