export interface Account {
  displayName: string;
  groups: string[];
  /** A summary of what the example policy in roles/ grants this account, shown on the sign-in page. */
  access: string;
}

export const ACCOUNTS = {
  admin: { displayName: "Admin", groups: [], access: "Everything, including the admin panel" },
  operator: {
    displayName: "Operator",
    groups: ["platform"],
    access: "Everything; the second person for admin's changes",
  },
  developer: {
    displayName: "Developer",
    groups: ["engineering"],
    access: "Messages outside finance and HR; groups, ACLs, quotas, schemas, Connect; may ask for more",
  },
  "finance-analyst": {
    displayName: "Finance Analyst",
    groups: ["finance"],
    access: "Finance topics and groups, except payroll, which they may ask for",
  },
  "finance-lead": {
    displayName: "Finance Lead",
    groups: ["finance-leads"],
    access: "No data; approves requests for finance roles",
  },
  auditor: { displayName: "Auditor", groups: [], access: "What a finance analyst sees, until the binding expires" },
  "warehouse-clerk": {
    displayName: "Warehouse Clerk",
    groups: ["warehouse-north"],
    access: "Only the north warehouse's shipments and stock",
  },
  support: { displayName: "Support", groups: [], access: "Messages of orders, customers and tickets" },
  "no-access": { displayName: "No Access", groups: ["contractors"], access: "Nothing: Tyto refuses the sign-in" },
} satisfies Record<string, Account>;

export type AccountName = keyof typeof ACCOUNTS;

export function isAccountName(name: string): name is AccountName {
  return Object.hasOwn(ACCOUNTS, name);
}
