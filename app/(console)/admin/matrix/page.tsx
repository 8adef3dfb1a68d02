import type { ReactNode } from "react";
import { adminPage } from "@/app/(console)/admin/admin-page";
import { watched } from "@/app/watched";
import { MatrixView } from "@/components/admin/matrix-view";
import { QuestionForm } from "@/components/admin/questions/question-form";
import { levelsOf, NOUNS, resourceOf } from "@/components/admin/resources";
import { SearchBox } from "@/components/ui/query/search-box";
import { getMatrix } from "@/lib/operations/admin/coverage.operations";
import type { RouteProps } from "@/lib/server/next/page";

function MatrixPage(props: RouteProps): Promise<ReactNode> {
  return adminPage("matrix", getMatrix, props, {
    question: ({ status, query }) => (
      <>
        <SearchBox label={`Search ${NOUNS[resourceOf(query)].many}`} />
        <QuestionForm status={status} fields={["role"]} />
      </>
    ),
    body: (matrix, { query, status }) => (
      <MatrixView
        matrix={matrix}
        resource={resourceOf(query)}
        query={query}
        levels={levelsOf(status, resourceOf(query))}
      />
    ),
  });
}

export default watched(MatrixPage);
