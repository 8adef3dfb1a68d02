import type { ReactNode } from "react";
import { adminPage } from "@/app/(console)/admin/admin-page";
import { watched } from "@/app/watched";
import { QuestionForm } from "@/components/admin/questions/question-form";
import { resourceOf } from "@/components/admin/resources";
import { SelectorTable } from "@/components/admin/selector-table";
import { SearchBox } from "@/components/ui/query/search-box";
import { listSelectors } from "@/lib/operations/admin/coverage.operations";
import type { RouteProps } from "@/lib/server/next/page";

function SelectorsPage(props: RouteProps): Promise<ReactNode> {
  return adminPage("selectors", listSelectors, props, {
    question: ({ status }) => (
      <>
        <SearchBox label="Search selectors and roles" />
        <QuestionForm status={status} fields={[]} />
      </>
    ),
    body: (list, { query }) => <SelectorTable list={list} resource={resourceOf(query)} query={query} />,
  });
}

export default watched(SelectorsPage);
