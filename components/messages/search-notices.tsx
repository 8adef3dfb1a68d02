import type { ReactNode } from "react";
import { Warnings } from "@/components/ui/notice";
import type { Search } from "./use-search";

export function SearchNotices({ search: { records, end, failure } }: { search: Search }): ReactNode {
  const interruption = failure && records.length > 0 ? `${failure.title}. ${failure.detail}` : undefined;
  const warnings = [interruption, end?.message, ...(end?.warnings ?? [])];
  return <Warnings warnings={warnings.filter((warning) => warning !== undefined)} />;
}
