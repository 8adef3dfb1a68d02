import { Bot, User, Users } from "lucide-react";
import type { ReactNode } from "react";
import { routes } from "@/components/routes";
import { Badge, type Tone } from "@/components/ui/badge";
import { Link } from "@/components/ui/link";
import { Td, Th } from "@/components/ui/table/table";
import type { BindingSubjectView, PlaceView } from "@/lib/operations/admin/policy.schemas";

const KINDS = { user: [User, "User"], group: [Users, "Group"], serviceAccount: [Bot, "Service account"] } as const;

export function PlaceLabel({ place: { file, line } }: { place: PlaceView }): ReactNode {
  return (
    <span title={`${file}:${line}`} className="font-mono text-xs font-normal whitespace-nowrap text-muted">
      {file.split(/[\\/]/).at(-1)}:{line}
    </span>
  );
}

/** The heading of a table's column of `PlaceCell`s. */
export function PlaceHeading(): ReactNode {
  return (
    <Th secondary className="w-0">
      Defined at
    </Th>
  );
}

export function PlaceCell({ place }: { place: PlaceView }): ReactNode {
  return (
    <Td wrap secondary>
      <PlaceLabel place={place} />
    </Td>
  );
}

export function SubjectLabel({ kind, name }: Pick<BindingSubjectView, "kind" | "name">): ReactNode {
  const [Icon, label] = KINDS[kind];
  return (
    <span className="inline-flex items-center gap-1.5 align-top">
      <Icon role="img" aria-label={label} className="text-muted" />
      <span className="wrap-anywhere">{name}</span>
    </span>
  );
}

const lettersOf = (text: string): string => text.toLowerCase().replaceAll(/[\s._-]/g, "");

/** Shows a person's display name after their login name, unless the two differ only in case, spaces or punctuation. */
export function DisplayName({ of }: { of: { name: string; displayName: string | null } }): ReactNode {
  if (lettersOf(of.displayName ?? of.name) === lettersOf(of.name)) return null;
  return <span className="ml-2 font-normal wrap-anywhere text-muted">{of.displayName}</span>;
}

export function InspectLinks({ who }: { who: string }): ReactNode {
  return (
    <span className="flex gap-3 text-xs text-muted">
      <Link href={routes.adminTab("preview", { who })} className="link">
        Preview
      </Link>
      <Link href={routes.adminTab("explain", { who })} className="link">
        Explain
      </Link>
    </span>
  );
}

export function RoleLink({ name }: { name: string }): ReactNode {
  return (
    <Link
      href={`${routes.adminTab("roles", { search: name })}#${encodeURIComponent(`role-${name}`)}`}
      className="link font-medium"
    >
      {name}
    </Link>
  );
}

/**
 * Lists a permission's selectors, which are the names or patterns that it applies to. If the list is null or contains
 * `*`, shows the text in `all` instead, such as "every cluster".
 */
export function Selectors({ selectors, all }: { selectors: string[] | null; all: string }): ReactNode {
  if (!selectors || selectors.includes("*")) return <span className="text-muted">{all}</span>;
  if (selectors.length === 0) return <span className="text-muted">Nothing</span>;
  return (
    <span className="flex flex-wrap gap-x-3">
      {selectors.map((selector, index) => (
        <code key={index} className="text-xs leading-5 wrap-anywhere">
          {selector}
        </code>
      ))}
    </span>
  );
}

export function Actions({ actions, tone }: { actions: string[]; tone?: Tone }): ReactNode {
  if (actions.length === 0) return <span className="text-muted">None</span>;
  return (
    <span className="flex flex-wrap gap-1">
      {actions.map((action) => (
        <Badge key={action} tone={tone}>
          {action}
        </Badge>
      ))}
    </span>
  );
}
