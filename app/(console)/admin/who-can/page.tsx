import type { ReactNode } from "react";
import { adminPage } from "@/app/(console)/admin/admin-page";
import { watched } from "@/app/watched";
import { AccessTable } from "@/components/admin/questions/access-table";
import { QuestionForm } from "@/components/admin/questions/question-form";
import { levelsOf, resourceOf } from "@/components/admin/resources";
import { listAccess } from "@/lib/operations/admin/access.operations";
import type { RouteProps } from "@/lib/server/next/page";

function WhoCanPage(props: RouteProps): Promise<ReactNode> {
  return adminPage("who-can", listAccess, props, {
    question: ({ status }) => <QuestionForm status={status} fields={["name", "anyAction"]} submit="List" />,
    body: (list, { query, status }) => (
      <AccessTable list={list} query={query} levels={levelsOf(status, resourceOf(query))} />
    ),
  });
}

export default watched(WhoCanPage);
