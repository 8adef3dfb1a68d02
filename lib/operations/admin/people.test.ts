import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { openConsole } from "@/dev/testing/console/console";
import { ANALYST, caughtUp, COLLEAGUE, companyWith, openCompany, signIn } from "@/dev/testing/console/logins";

const HOUR = 3600_000;
const usersOn = async (replica) =>
  (await replica.get("/api/v1/admin/users")).items.filter(({ kind }) => kind === "user");

afterEach(() => vi.useRealTimers());

test("every replica knows who has signed in, with their groups and last visit, also after a restart", async () => {
  vi.useFakeTimers({ toFake: ["Date"] });
  const { first, second, another, topic } = await openCompany();
  const signedInAt = new Date().toISOString();
  const browser = await signIn(first);
  await signIn(first, COLLEAGUE);
  await caughtUp(first, second);

  // Neither requests nor an identical sign-in are written within the hour.
  const written = topic.records.length;
  vi.advanceTimersByTime(HOUR - 1);
  await browser.statusOn(first, second, first, second);
  await (await signIn(second)).statusOn(first, second);
  expect(topic.records).toHaveLength(written);
  vi.advanceTimersByTime(1);
  await browser.statusOn(second, second);
  await caughtUp(first, second);
  expect(topic.records).toHaveLength(written + 1);

  for (const replica of [first, second, await another()]) {
    expect(await usersOn(replica)).toMatchObject([
      { name: "analyst", groups: ["finance", "choir"], lastVisitAt: new Date().toISOString() },
      { name: "colleague", lastVisitAt: signedInAt, roles: [{ roleName: "viewer", group: "finance" }] },
    ]);
    const [binding] = (await replica.get("/api/v1/admin/bindings")).items;
    expect(binding.subjects[0].members.seen).toEqual(["analyst", "colleague"]);
  }

  vi.advanceTimersByTime(90 * 24 * HOUR);
  expect([await usersOn(first), await usersOn(await another())]).toEqual([[], []]);
});

test("the last sign-in decides the groups, even if it was refused or its replica's clock is behind", async () => {
  vi.useFakeTimers({ toFake: ["Date"] });
  const { first, second } = await openCompany();
  const oldBrowser = await signIn(first);
  await caughtUp(second);
  vi.setSystemTime(Date.now() - 60_000);
  expect(await signIn(second, { ...ANALYST, groups: ["alumni"] })).toBeUndefined();
  expect(await signIn(second, { ...COLLEAGUE, groups: [] })).toBeUndefined();
  await caughtUp(first);
  await oldBrowser.statusOn(first);
  expect(first.runtime.people.all()).toMatchObject([{ name: "analyst", groups: [{ name: "alumni" }] }]);
});

test("bound groups are kept first when there is no room for all", async () => {
  const { first } = await openCompany();
  const clubs = Array.from({ length: 5000 }, (_, index) => `a-club-${index}`);
  await signIn(first, { ...ANALYST, groups: [...clubs, "finance"] });
  const [{ groups, groupCount, roles }] = await usersOn(first);
  expect([groups.length, groups[0], roles.length]).toEqual([100, "finance", 1]);
  expect(groupCount).toBeLessThan(clubs.length);
});

test("nobody is known whose provider has been disabled", async () => {
  const { first, another } = await openCompany();
  await signIn(first);
  await caughtUp(first);
  expect(await usersOn(await another({ LOGIN_OIDC_ENABLED: "false" }))).toEqual([]);
});

test("without a state topic, a process knows its own visitors and their bound groups", async () => {
  const [first, second] = [await openConsole(companyWith()), await openConsole(companyWith())];
  onTestFinished(() => Promise.all([first.close(), second.close()]));
  const browser = await signIn(first);
  expect(await usersOn(second)).toEqual([]);
  await browser.statusOn(second);
  for (const replica of [first, second]) expect(await usersOn(replica)).toMatchObject([{ groups: ["finance"] }]);
});
