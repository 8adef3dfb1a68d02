import type { ReactNode } from "react";
import { adminPage } from "@/app/(console)/admin/admin-page";
import { watched } from "@/app/watched";
import { Explanation } from "@/components/admin/questions/explanation";
import { QuestionForm } from "@/components/admin/questions/question-form";
import { explainAccess } from "@/lib/operations/admin/access.operations";
import type { RouteProps } from "@/lib/server/next/page";

function ExplainPage(props: RouteProps): Promise<ReactNode> {
  return adminPage("explain", explainAccess, props, {
    question: ({ status }) => <QuestionForm status={status} fields={["who", "name", "action"]} submit="Explain" />,
    body: ({ answer }, { query }) => <Explanation who={String(query.who)} answer={answer} />,
  });
}

export default watched(ExplainPage);
