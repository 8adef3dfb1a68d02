import type { ReactNode } from "react";
import { adminPage } from "@/app/(console)/admin/admin-page";
import { watched } from "@/app/watched";
import { WhatIfForm } from "@/components/admin/what-if/what-if";
import { getPolicyTexts } from "@/lib/operations/admin/what-if.operations";
import type { RouteProps } from "@/lib/server/next/page";

function WhatIfPage(props: RouteProps): Promise<ReactNode> {
  return adminPage("what-if", getPolicyTexts, props, {
    body: (inForce, { status }) => <WhatIfForm inForce={inForce} status={status} />,
  });
}

export default watched(WhatIfPage);
