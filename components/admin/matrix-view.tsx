import { ChevronLeft, ChevronRight, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { formatCount } from "@/components/format";
import { type Query, routes } from "@/components/routes";
import { Badge } from "@/components/ui/badge";
import { buttonClass } from "@/components/ui/button";
import { Link } from "@/components/ui/link";
import { Pager } from "@/components/ui/pager";
import { QueryLink } from "@/components/ui/query-link";
import { Stat, Stats } from "@/components/ui/stats";
import { RowLink, Table, Td, Th, Tr } from "@/components/ui/table";
import type { LiveResource } from "@/lib/console/shapes/admin-access";
import type { Matrix } from "@/lib/console/shapes/admin-coverage";
import { ActionSquares, type Level, summarize } from "./action-squares";
import { FlagStat } from "./flag-stat";
import { HiddenCount, KafkaGap, NOUNS } from "./live-names";

interface Props {
  matrix: Matrix;
  resource: LiveResource;
  query: Query;
  levels: Level[];
}

export function MatrixView({ matrix, resource, query, levels }: Props): ReactNode {
  const { roles, items, flags, live } = matrix;
  const scope = { cluster: query.cluster, resource };
  const noun = NOUNS[resource];
  const head = (
    <>
      <Th className="sticky left-0 w-72 min-w-44">{noun.one}</Th>
      {roles.items.map((role) => (
        <RoleHeading key={role.name} role={role} scope={scope} total={live.error ? null : live.visible} />
      ))}
    </>
  );
  return (
    <>
      <hr />
      <div className="flex shrink-0 flex-wrap items-center justify-between [&>dl]:shrink">
        <Stats>
          {!live.error && (
            <>
              <Stat label={noun.title}>
                {formatCount(live.visible)} <HiddenCount count={live.hidden} live={live} />
              </Stat>
              <FlagStat label="Unreachable" flag="unreachable" count={flags.unreachable.visible} query={query}>
                <HiddenCount count={flags.unreachable.hidden} live={live} />
              </FlagStat>
            </>
          )}
          <FlagStat label="Unused roles" flag="unused" count={flags.unused} query={query} />
          <FlagStat label="Roles that read revealing topics" flag="revealing" count={flags.revealing} query={query} />
        </Stats>
        <RolePager roles={roles} />
      </div>
      <KafkaGap live={live} />
      <Table label={`Roles against ${noun.many}`} head={head} fill>
        {items.map(({ name, unreachable, cells }) => (
          <Tr key={name} className="group">
            <Td className="sticky left-0 max-w-72 bg-surface group-hover:bg-hover">
              <span className="flex items-center gap-2">
                <RowLink href={routes.adminTab("who-can", { ...scope, name })}>{name}</RowLink>
                {unreachable && (
                  <Badge tone="warn" title="No role that anyone holds reaches it, other than admin">
                    Unreachable
                  </Badge>
                )}
              </span>
            </Td>
            {cells.map((held, column) => (
              <Td key={column} className="border-l">
                {held.length > 0 && (
                  <Link
                    href={routes.adminTab("explain", {
                      ...scope,
                      name,
                      who: `role:${roles.items[column]?.name}`,
                      action: held.at(-1),
                    })}
                    className="flex items-center gap-2 py-1 text-xs text-muted hover:text-accent"
                  >
                    <ActionSquares all={levels.at(-1)?.actions ?? []} held={held} />
                    {wordFor(summarize(levels, held))}
                  </Link>
                )}
              </Td>
            ))}
          </Tr>
        ))}
        {matrix.total === 0 && !live.error && (
          <tr>
            <Td colSpan={roles.items.length + 1} className="py-10 text-center text-muted">
              {live.visible === 0 ? `There are no ${noun.many} that your roles show.` : `No ${noun.many} match.`}
            </Td>
          </tr>
        )}
      </Table>
      {matrix.total > 0 && <Pager total={matrix.total} page={matrix.page} pageSize={matrix.pageSize} />}
    </>
  );
}

/** Names the last, since the catalogue runs from the mildest action to the strongest. */
function wordFor(words: string[]): string {
  return words.length > 1 ? `${words.at(-1)} +${words.length - 1}` : words.join();
}

function RoleHeading({
  role,
  scope,
  total,
}: {
  role: Matrix["roles"]["items"][number];
  scope: Query;
  total: number | null;
}): ReactNode {
  const revealing = `Can read ${role.revealingTopics.join(", ")}`;
  return (
    <Th className="border-l py-1.5">
      <Link
        href={routes.adminTab("preview", { ...scope, who: `role:${role.name}` })}
        title={role.name}
        className="block max-w-44 truncate py-0.75 text-sm text-ink hover:text-accent"
      >
        {role.name}
      </Link>
      <span className="flex h-5 items-center gap-1.5 font-normal tabular-nums">
        {total !== null && `${formatCount(role.reach)} of ${formatCount(total)}`}
        {role.unused && (
          <Badge tone="warn" title="No binding gives it to anyone">
            Unused
          </Badge>
        )}
        {role.revealingTopics.length > 0 && (
          <Badge tone="warn" title={revealing}>
            <TriangleAlert className="size-3" /> Revealing
          </Badge>
        )}
      </span>
    </Th>
  );
}

function RolePager({ roles: { total, page, pageSize } }: { roles: Matrix["roles"] }): ReactNode {
  if (total <= pageSize && page === 1) return null;
  const step = (to: number, label: string, icon: ReactNode): ReactNode => (
    <QueryLink changes={{ rolePage: String(to) }} aria-label={label} className={buttonClass({ size: "icon" })}>
      {icon}
    </QueryLink>
  );
  return (
    <nav aria-label="Pages of roles" className="flex items-center gap-1 px-gutter text-xs text-muted tabular-nums">
      <span className="mr-1">
        Roles {Math.min((page - 1) * pageSize + 1, total)}–{Math.min(page * pageSize, total)} of {formatCount(total)}
      </span>
      {page > 1 && step(page - 1, "Previous roles", <ChevronLeft />)}
      {page * pageSize < total && step(page + 1, "Next roles", <ChevronRight />)}
    </nav>
  );
}
