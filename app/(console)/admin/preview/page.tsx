import type { ReactNode } from "react";
import { adminPage } from "@/app/(console)/admin/admin-page";
import { watched } from "@/app/watched";
import { PreviewView } from "@/components/admin/questions/preview-view";
import { QuestionForm } from "@/components/admin/questions/question-form";
import { previewAccess } from "@/lib/operations/admin/access.operations";
import type { RouteProps } from "@/lib/server/next/page";

function PreviewPage(props: RouteProps): Promise<ReactNode> {
  return adminPage("preview", previewAccess, props, {
    question: ({ status }) => <QuestionForm status={status} fields={["who"]} submit="Preview" />,
    body: ({ preview, resource }, context) => <PreviewView preview={preview} resource={resource} {...context} />,
  });
}

export default watched(PreviewPage);
