import type { ReactNode } from "react";
import { routes } from "@/components/routes";
import { Link } from "@/components/ui/link";
import { Notice } from "@/components/ui/notice";

/** Says that a write has become the request with this id, and has changed nothing yet. */
export function WaitingNotice({ id }: { id: string }): ReactNode {
  return (
    <Notice tone="warn">
      Nothing has changed yet. A second person must approve this within 24 hours.{" "}
      <Link href={routes.request(id)} className="underline">
        Open the request
      </Link>
    </Notice>
  );
}
