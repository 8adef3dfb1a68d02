import type { ReactNode } from "react";
import { adminPage } from "@/app/(console)/admin/admin-page";
import { watched } from "@/app/watched";
import { WhatIfForm } from "@/components/admin/what-if/what-if";
import { getPolicyStatus } from "@/lib/operations/admin/policy.operations";
import type { RouteProps } from "@/lib/server/next/page";

function WhatIfPage(props: RouteProps): Promise<ReactNode> {
  return adminPage("what-if", getPolicyStatus, props, {
    body: (status) => <WhatIfForm status={status} />,
  });
}

export default watched(WhatIfPage);
