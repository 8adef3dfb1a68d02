import type { ReactNode } from "react";
import { adminPage } from "@/app/(console)/admin/admin-page";
import { watched } from "@/app/watched";
import { MasksView } from "@/components/admin/masks/masks-view";
import { listMasks } from "@/lib/operations/admin/masks.operations";
import type { RouteProps } from "@/lib/server/next/page";

function MasksPage(props: RouteProps): Promise<ReactNode> {
  return adminPage("masks", listMasks, props, {
    body: (list, { status }) => <MasksView list={list} clusters={status.clusters} />,
  });
}

export default watched(MasksPage);
