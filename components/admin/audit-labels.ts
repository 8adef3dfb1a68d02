import type { AuditList } from "@/lib/console/shapes/audit";

export type Entry = AuditList["items"][number];

export const EVENTS: Record<Entry["event"], string> = {
  login: "Sign-in",
  logout: "Sign-out",
  denial: "Denial",
  read: "Read",
  export: "Export",
  write: "Change",
  reload: "Reload",
};

export const OUTCOMES: Record<Entry["outcome"], string> = {
  success: "Success",
  denied: "Denied",
  failure: "Failure",
  started: "Started",
};
