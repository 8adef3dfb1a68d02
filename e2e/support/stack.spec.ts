import { expect, signIn, test } from ".";

test("the demo's provider lets one browser switch accounts", async ({ pageAs }) => {
  const page = await pageAs(null);
  for (const [account, shownAs] of [
    ["developer", "Developer"],
    ["finance-analyst", "Finance Analyst"],
  ] as const) {
    // Drops Tyto's cookies and keeps the provider's, as signing out does.
    await page.context().clearCookies({ name: /^(?!_session)/ });
    await page.goto("/login");
    await signIn(page, account);
    await expect(page.getByText(shownAs, { exact: true }).first()).toBeVisible();
  }
});

test("a further console takes its own policy and the saved logins", async ({ request, launch }) => {
  const tyto = await launch({
    roles: {
      roles: [{ name: "one", permissions: [{ resource: "topics", includes: ["fin-agg"], allowedActions: ["view"] }] }],
    },
    bindings: { roleBindings: [{ roleName: "one", subjects: [{ kind: "user", provider: "OIDC", name: "admin" }] }] },
  });
  const response = await request.get(`${tyto.url}/api/v1/clusters/default/topics`);
  expect(await response.json()).toMatchObject({ total: 1, items: [{ name: "fin-agg" }] });
});
