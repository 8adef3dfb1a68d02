import { describe, expect, test } from "vitest";
import { group, oidcPerson, openRequests, PAYROLL, requester, requestPolicy } from "@/dev/testing/console/requests";
import { MAX_DAILY_EACH, MAX_PENDING_EACH } from "@/lib/requests/requests";

const auditOf = async (replica, search = "") => {
  await replica.runtime.audit.flush();
  const { items } = await replica.get(`/api/v1/admin/audit?search=${search}`);
  return items.filter(({ outcome }) => outcome !== "started");
};

describe("asking", () => {
  test("askers and approvers sign in with no permission, and see no cluster", async () => {
    const { asker, lead, join } = await openRequests();
    expect(await join(oidcPerson("stranger", "choir"))).toBeUndefined();
    for (const [who, requestableRoles] of [
      [asker(), ["payroll-reader"]],
      [lead(), []],
    ]) {
      expect(await who.call("GET", "/session")).toMatchObject({ clusters: [], requests: { requestableRoles } });
      expect((await who.call("GET", "/clusters/default/topics")).status).toBe(404);
    }
  });

  test("a lock is offered only the roles that would open it", async () => {
    const { asker, lead } = await openRequests();
    const offered = async (who, query = "") => (await who.call("GET", `/requestable-roles${query}`)).items;
    expect(await offered(asker())).toMatchObject([
      { roleName: "payroll-reader", maxDuration: "4h", offersTopic: true },
    ]);
    expect(JSON.stringify(await offered(asker()))).not.toContain("payroll-board");
    expect(await offered(asker(), `?action=viewMessages&cluster=default&name=${PAYROLL}`)).toHaveLength(1);
    expect(await offered(asker(), "?action=viewMessages&cluster=default")).toHaveLength(1);
    expect(await offered(asker(), "?action=createTopic&cluster=default")).toEqual([]);
    expect(await offered(asker(), `?action=deleteTopic&cluster=default&name=${PAYROLL}`)).toEqual([]);
    expect(await offered(asker(), "?action=viewMessages&cluster=default&name=orders")).toEqual([]);
    expect(await offered(lead())).toEqual([]);
  });

  test("bad input names its cause, and makes no request", async () => {
    const { asker, lead } = await openRequests();
    for (const [fields, words] of [
      [{ duration: "4h1s" }, "4h at most"],
      [{ duration: "soon" }, "duration: must be a duration"],
      [{ duration: "0s" }, "at least 1s"],
      [{ duration: "-1h" }, "duration"],
      [{ reason: " \n" }, "say why"],
      [{ reason: "x".repeat(1001) }, "1000 characters"],
      [{ topic: "/payroll-.*/" }, "one topic's name"],
      [{ topic: "" }, "one topic's name"],
      [{ topic: "orders" }, "nothing on a topic"],
      [{ topic: "payroll-board" }, "nothing on a topic"],
      [{ cluster: "*" }, "nothing on a cluster"],
      [{ topik: PAYROLL }, "topik"],
    ]) {
      expect(await asker().ask(fields)).toMatchObject({ status: 400, detail: expect.stringContaining(words) });
    }
    const refusal = await asker().ask({ roleName: "admin" });
    expect(refusal.status).toBe(403);
    expect([await asker().ask({ roleName: "no-such-role" }), await lead().ask()]).toEqual([refusal, refusal]);
    expect((await asker().list()).total).toBe(0);
  });

  test("one person's requests are limited, even when they are sent at once", async () => {
    const { asker, join } = await openRequests({ policy: requestPolicy([{}, { maxDuration: "1m", approvals: 0 }]) });
    const askOften = (length, fields?) => Promise.all(Array.from({ length }, () => asker().ask(fields)));
    const accepted = (answers) => answers.filter(({ status }) => status === 200);
    const pending = accepted(await askOften(MAX_PENDING_EACH + 5));
    expect(pending).toHaveLength(MAX_PENDING_EACH);
    expect(await asker().ask()).toMatchObject({ status: 429, detail: expect.stringContaining("are waiting") });
    expect((await (await join(oidcPerson("other", "finance")))().ask()).state).toBe("pending");

    await Promise.all(pending.map(({ id }) => asker().revoke(id)));
    for (let made = MAX_PENDING_EACH; made < MAX_DAILY_EACH; made += 25) await askOften(25, { duration: "1m" });
    expect(await asker().ask()).toMatchObject({ status: 429, detail: expect.stringContaining("24 hours") });
    const { items, total } = await asker().list();
    expect([items.length, total]).toEqual([100, MAX_DAILY_EACH]);
    expect((await asker().list("?pageSize=1001")).status).toBe(400);
  });

  test("with no approvals, the role is granted at once and flagged", async () => {
    const onCall = { subjects: [group("on-call")], approvals: 0, maxDuration: "30m" };
    const { first, asker, lead, join } = await openRequests({ policy: requestPolicy([{}, onCall]) });
    const responder = await join(oidcPerson("responder", "finance", "on-call"));
    const { id, state } = await responder().ask({ duration: "30m" });
    expect(state).toBe("approved");
    expect(await lead().find(id)).toMatchObject({ emergency: true, approvals: [], canRevoke: true });
    expect(await auditOf(first, id)).toMatchObject([{ details: { emergency: true, state: "approved" } }]);
    expect((await responder().ask({ duration: "31m" })).state).toBe("pending");
    expect((await asker().ask({ duration: "30m" })).state).toBe("pending");
  });
});

describe("deciding", () => {
  test("never the asker, a token, a stranger or another provider", async () => {
    const approvers = [group("leads"), group("finance"), { kind: "user", provider: "GitHub", name: "lead" }];
    const env = { LOGIN_GITHUB_ENABLED: "true", LOGIN_GITHUB_CLIENTID: "id", LOGIN_GITHUB_CLIENTSECRET: "secret" };
    const bindings = [
      { roleName: "admin", subjects: [group("operators")] },
      { roleName: "viewer", subjects: [group("staff")] },
    ];
    const { first, asker, join } = await openRequests({ policy: requestPolicy([{ approvers }], bindings), env });
    const { id } = await asker().ask();
    for (const [who, status, words] of [
      [asker(), 403, "your own request"],
      [(await join({ ...oidcPerson("renamed", "leads"), id: "id-asker" }))(), 403, "your own request"],
      [requester(first), 403, "never a token"],
      [(await join({ provider: "GitHub", name: "lead", groups: [] }))(), 403, "Sign in with OIDC"],
      [(await join(oidcPerson("operator", "operators")))(), 403, "not among the approvers"],
      [(await join(oidcPerson("stranger", "staff")))(), 404, "does not exist"],
    ]) {
      for (const answer of [await who.approve(id), await who.deny(id)]) {
        expect(answer).toMatchObject({ status, detail: expect.stringContaining(words) });
      }
    }
    expect((await asker().find(id)).state).toBe("pending");
  });

  test("two approvals need two people, even on two replicas at once", async () => {
    const { second, asker, lead, join } = await openRequests({ policy: requestPolicy([{ approvals: 2 }]) });
    const { id } = await asker().ask();
    expect((await lead().call("GET", "/session")).requests.waiting).toBe(1);
    expect((await lead().call("POST", `/requests/${id}/approve`, { dryRun: true })).status).toBe(400);
    const both = await Promise.all([lead().approve(id), lead(second).approve(id)]);
    expect(both.map(({ status }) => status).sort()).toEqual([200, 409]);
    expect(await lead().call("GET", "/session")).toMatchObject({ requests: { waiting: 0 } });
    expect(await asker().find(id)).toMatchObject({ state: "pending", approvals: [{ by: { name: "lead" } }] });
    expect(await asker().grants()).toEqual([]);

    const deputy = await join(oidcPerson("deputy", "leads"));
    expect((await deputy(second).approve(id)).state).toBe("approved");
    expect(await asker(second).grants()).toMatchObject([{ requestId: id }]);
    expect(await deputy().grants()).toEqual([]);
  });

  test("of an approval and a denial that race, only the first counts", async () => {
    const { second, asker, lead, join } = await openRequests();
    const deputy = await join(oidcPerson("deputy", "leads"));
    const { id } = await asker().ask();
    const answers = await Promise.all([lead().deny(id), deputy(second).approve(id)]);
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 409]);
    const { state } = answers.find(({ status }) => status === 200);
    expect([(await asker().find(id)).state, (await asker(second).find(id)).state]).toEqual([state, state]);
  });

  test("the asker, an approver and a holder of revokeAccess revoke, and what has ended stays ended", async () => {
    const { first, asker, lead, grant } = await openRequests();
    for (const who of [asker(), lead(), requester(first)]) {
      const id = await grant();
      expect(await requester(first.as("auditor")).revoke(id)).toMatchObject({ missingAction: "revokeAccess" });
      expect(await who.revoke(id, { note: "Done" })).toMatchObject({ id, state: "revoked" });
      expect(await asker().grants()).toEqual([]);
      for (const late of [await lead().approve(id), await lead().deny(id), await who.revoke(id)]) {
        expect(late).toMatchObject({ status: 409, detail: "This request is already revoked." });
      }
    }
    expect((await lead().list("?show=ended")).items.map(({ ended }) => [ended.by.name, ended.note])).toEqual(
      ["admin", "lead", "asker"].map((name) => [name, "Done"]),
    );
  });
});

describe("who sees what", () => {
  test("a request is shown to its parties, and to an operator without the names that their roles hide", async () => {
    const { first, asker, lead, join } = await openRequests();
    const { id } = await asker().ask({ topic: PAYROLL, reason: `Checking ${PAYROLL}` });
    expect((await lead().list("?show=waiting")).items).toMatchObject([
      {
        kind: "access",
        asker: { name: "asker" },
        topic: PAYROLL,
        permissions: [{ resource: "topics", includes: [PAYROLL] }],
        canApprove: true,
      },
    ]);
    await lead().deny(id, { note: `Not ${PAYROLL}` });

    const colleague = (await join(oidcPerson("colleague", "finance")))();
    expect(await colleague.list()).toMatchObject({ items: [], total: 0 });
    expect(await colleague.find(id)).toEqual(await colleague.find("no-such-request"));
    expect(await colleague.revoke(id)).toEqual(await colleague.revoke("no-such-request"));

    const auditor = requester(first.as("auditor"));
    expect(await auditor.find(id)).toMatchObject({ state: "denied", redacted: true, roleName: "payroll-reader" });
    expect(JSON.stringify([await auditor.list(), await auditor.call("GET", "/admin/audit")])).not.toContain(PAYROLL);
    expect((await auditor.list(`?search=${PAYROLL}`)).total).toBe(0);
    expect((await requester(first).list(`?search=${PAYROLL}`)).items).toMatchObject([{ redacted: false }]);
  });

  test("every ask, approval, denial and revocation is in the audit log", async () => {
    const { first, asker, lead, grant } = await openRequests();
    const granted = await grant({ topic: PAYROLL });
    await asker().revoke(granted);
    const denied = (await asker().ask()).id;
    await lead().deny(denied, { note: "No" });
    const steps = async (id) =>
      (await auditOf(first, id)).map(({ who, operation, details }) => [details.state, who.name, operation]).sort();
    expect(await steps(granted)).toEqual([
      ["approved", "lead", "POST /requests/{id}/approve"],
      ["pending", "asker", "POST /requests"],
      ["revoked", "asker", "POST /requests/{id}/revoke"],
    ]);
    expect(await steps(denied)).toEqual([
      ["denied", "lead", "POST /requests/{id}/deny"],
      ["pending", "asker", "POST /requests"],
    ]);
  });
});
