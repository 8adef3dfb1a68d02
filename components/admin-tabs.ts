export const ADMIN_TITLES = {
  users: "Users",
  groups: "Groups",
  roles: "Roles",
  bindings: "Bindings",
  approvals: "Approvals",
  explain: "Explain",
  "who-can": "Who can",
  preview: "Preview as",
  matrix: "Matrix",
  selectors: "Selectors",
  masks: "Masks",
  "what-if": "What if",
  audit: "Audit",
};

export type AdminTab = keyof typeof ADMIN_TITLES;

/**
 * Groups the admin pages by tab. Each inner list starts with the page that the tab opens, followed by any other pages
 * that are shown under that tab.
 */
export const SECTIONS: [AdminTab, ...AdminTab[]][] = [
  ["users"],
  ["groups"],
  ["roles"],
  ["bindings"],
  ["approvals"],
  ["explain", "who-can", "preview"],
  ["matrix", "selectors"],
  ["masks"],
  ["what-if"],
  ["audit"],
];
