import { routes } from "@/components/routes";

export type AdminTab = "users" | "roles" | "bindings";

export function adminAddress(tab: AdminTab, search?: string): string {
  return `${routes.admin}/${tab}${search === undefined ? "" : `?${new URLSearchParams({ search })}`}`;
}
