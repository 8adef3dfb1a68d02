import { type Action, actionsOf, expandPrimitive, type PrimitiveAction, type Resource, RESOURCES } from "./actions";
import type { Place } from "./diagnostic";
import type { RecordRule } from "./record-rules";
import type { SelectorList } from "./selector";

/** One entry of a role's `permissions`. */
export interface Permission {
  readonly resource: Resource;
  /** `allowedActions` as written in the file, before `view`, `edit` and `admin` are expanded into `actions`. */
  readonly writtenActions: readonly string[];
  readonly actions: ReadonlySet<Action>;
  /** If this is undefined, the permission covers every name. */
  readonly includes?: SelectorList;
  readonly excludes?: SelectorList;
  /** If this is undefined, the permission applies on every cluster. */
  readonly clusters?: SelectorList;
  /** Narrows `viewMessages` to the records that the rule admits. If this is undefined, it admits every record. */
  readonly records?: RecordRule;
  /** Undefined for a built-in role, which no file defines. */
  readonly place?: Place;
}

export interface Role {
  readonly name: string;
  readonly description?: string;
  readonly permissions: readonly Permission[];
  /** Undefined for a built-in role, which no file defines. */
  readonly place?: Place;
}

function builtIn(name: string, primitive: PrimitiveAction, description: string): Role {
  const resources = RESOURCES.filter((resource) => resource !== "application" || primitive === "admin");
  const permissions = resources.map((resource) => ({
    resource,
    writtenActions: [primitive],
    actions: new Set(expandPrimitive(resource, primitive)),
  }));
  return { name, description, permissions };
}

export const BUILT_IN_ROLES: readonly Role[] = [
  builtIn("viewer", "view", "Views everything on every cluster"),
  builtIn("editor", "edit", "Views and edits everything on every cluster"),
  builtIn("admin", "admin", "Does everything on every cluster, and opens the admin panel"),
];

/** The permission's actions in the order of `CATALOGUE`, whatever their order in the file. */
export function actionsOfPermission({ resource, actions }: Permission): Action[] {
  return actionsOf(resource).filter((action) => actions.has(action));
}
