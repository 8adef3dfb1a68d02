import type { ReactNode } from "react";
import { adminPage } from "@/app/(console)/admin/admin-page";
import { WhatIf } from "@/components/admin/what-if";
import { getPolicyStatus } from "@/lib/console/admin/admin";
import type { RouteProps } from "@/lib/console/page";

export default function WhatIfPage(props: RouteProps): Promise<ReactNode> {
  return adminPage("what-if", getPolicyStatus, props, {
    body: (status) => <WhatIf status={status} />,
  });
}
