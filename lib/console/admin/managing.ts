/** What the admin panel's operations have in common. */
export const MANAGING = { method: "GET", permission: { on: "application", action: "canManageKowl" } } as const;
