"use client";

import { Trash2 } from "lucide-react";
import { useRouter } from "next/navigation";
import type { ReactNode } from "react";
import { api, routes } from "@/components/routes";
import { Facts } from "@/components/write/facts";
import { WriteButton } from "@/components/write/write-button";
import { WriteDialog } from "@/components/write/write-dialog";
import type { SchemaDeletion } from "@/lib/console/shapes/schemas";

interface Props {
  cluster: string;
  subject: string;
  /** Without one, the whole subject goes. */
  version?: number;
  /** For what is soft-deleted already. */
  permanent: boolean;
}

export function DeleteSchema({ cluster, subject, version, permanent }: Props): ReactNode {
  const router = useRouter();
  const verb = `Delete ${version ? "version" : "subject"}${permanent ? " permanently" : ""}`;
  return (
    <WriteDialog<SchemaDeletion>
      title={`Delete ${version ? `version ${version} of ` : ""}${subject}`}
      trigger={
        <WriteButton variant="ghost" needs="deleteSchema">
          <Trash2 /> {verb}
        </WriteButton>
      }
      request={() => ({
        method: "DELETE",
        url: api.schemas(cluster, "/subject"),
        body: { subject, version, permanent },
      })}
      show={({ versions }) => (
        <>
          <p>
            {permanent
              ? "Messages that were written with it can no longer be decoded, unless another subject holds the same schema. Tyto may remember it for ten minutes more."
              : "This is a soft delete. Producers no longer find it under this subject, but messages that were written with it can still be read."}
          </p>
          <Facts facts={{ [versions.length === 1 ? "Version" : "Versions"]: versions.join(", ") || undefined }} />
        </>
      )}
      verb={verb}
      typeToConfirm={subject}
      onDone={({ subjectRemains }) =>
        router.replace(subjectRemains ? routes.subject(cluster, subject) : routes.schemas(cluster))
      }
    />
  );
}
