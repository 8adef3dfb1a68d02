import type { ReactNode } from "react";
import { BarePage } from "@/components/shell/bare-page";
import { NotFoundView } from "@/components/ui/problem-view";

export default function NotFoundPage(): ReactNode {
  return (
    <BarePage title="Not found">
      <NotFoundView />
    </BarePage>
  );
}
