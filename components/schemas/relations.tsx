import type { ReactNode } from "react";
import { routes } from "@/components/routes";
import { Link } from "@/components/ui/link";
import { HiddenTopicsLock } from "@/components/ui/locks/askable-lock";
import type { SchemaVersion, SubjectDetail } from "@/lib/operations/schema-registry/subjects.schemas";

type Relation = Pick<SchemaVersion["references"][number], "to"> & { name?: string };

export function Relations({ cluster, detail }: { cluster: string; detail: SubjectDetail }): ReactNode {
  const { shown, compared, referencedBy, sameSchema } = detail;
  const kinds: [string, Relation[]][] = [
    [compared ? `Version ${shown.version} refers to` : "Refers to", shown.references],
    // When two schema versions are being compared, also list the other version's references if they differ from the
    // shown version's. The references may be the only difference between the two versions.
    [
      `Version ${compared?.version} refers to`,
      compared && JSON.stringify(compared.references) !== JSON.stringify(shown.references) ? compared.references : [],
    ],
    ["Referred to by", referencedBy.map((to) => ({ to }))],
    ["Same schema as", sameSchema.map((to) => ({ to }))],
  ];
  const present = kinds.filter(([, relations]) => relations.length > 0);
  if (present.length === 0) return null;
  return (
    <dl className="grid max-h-32 shrink-0 grid-cols-[auto_minmax(0,1fr)] gap-x-4 overflow-y-auto px-gutter pb-2.5 leading-6">
      {present.map(([label, relations]) => (
        <div key={label} className="contents">
          <dt className="text-muted">{label}</dt>
          <dd className="flex flex-wrap gap-x-4 wrap-anywhere">
            {relations.map(({ name, to }, index) =>
              to ? (
                <Link
                  key={index}
                  href={routes.subject(cluster, to.subject, { version: String(to.version) })}
                  className="link font-medium"
                >
                  {to.subject}{" "}
                  <span className="font-normal text-muted">
                    v{to.version}
                    {name && name !== to.subject && ` as ${name}`}
                  </span>
                </Link>
              ) : (
                <span key={index}>
                  {name} <HiddenTopicsLock />
                </span>
              ),
            )}
          </dd>
        </div>
      ))}
    </dl>
  );
}
