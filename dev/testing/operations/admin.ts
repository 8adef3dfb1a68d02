import { anywhere, withoutKafka } from "./expectation";

export const expected = {
  listRoles: withoutKafka(anywhere("canManageKowl")),
  listBindings: withoutKafka(anywhere("canManageKowl")),
  getApprovalPolicy: withoutKafka(anywhere("canManageKowl")),
  listUsers: withoutKafka(anywhere("canManageKowl")),
  revokeAccess: withoutKafka(anywhere("revokeAccess", { provider: "OIDC", name: "matrix-leaver" })),
  getPolicyStatus: withoutKafka(anywhere("canManageKowl")),
  getPolicyTexts: withoutKafka(anywhere("canManageKowl")),
  exportAccessReview: withoutKafka(anywhere("canManageKowl")),
  explainAccess: withoutKafka(anywhere("canManageKowl", { who: "role:admin", name: "matrix-ok-topic" })),
  listAccess: withoutKafka(anywhere("canManageKowl", { name: "matrix-ok-topic" })),
  previewAccess: anywhere("canManageKowl", { who: "role:admin", resource: "consumerGroups", search: "matrix" }),
  suggestForAdmin: anywhere("canManageKowl", { of: "topics", search: "matrix" }),
  getMatrix: anywhere("canManageKowl", { search: "matrix" }),
  listSelectors: anywhere("canManageKowl"),
  tryPolicy: anywhere("canManageKowl", {
    bindings: "roleBindings: [{ roleName: admin, subjects: [{ kind: serviceAccount, name: newcomer }] }]",
  }),
  listBoundGroups: withoutKafka(anywhere("canManageKowl")),
  listMasks: withoutKafka(anywhere("canManageKowl")),
  checkMasks: anywhere("canManageKowl", { cluster: "default", search: "matrix" }),
  searchAudit: anywhere("canManageKowl"),
};

export const tourSteps = {
  async "holds the policy against the cluster's names"({ tour, client, named, expect, polling }) {
    const topic = await client.createTopic(named("governed"));
    const found = { search: topic };
    await expect.poll(() => tour.call("getMatrix", found), polling).toMatchObject({ items: [{ name: topic }] });
    expect(await tour.text("suggestForAdmin", { of: "topics", ...found })).toContain(`"${topic}"`);
    expect((await tour.call("previewAccess", { who: "role:reader", ...found })).preview.items).toMatchObject([
      { name: topic },
    ]);
    expect((await tour.call("listSelectors", { search: "governed" })).items).toMatchObject([
      { role: "reader", state: "live", names: expect.arrayContaining([topic]) },
    ]);
    expect(await tour.call("checkMasks", { cluster: "default", ...found })).toMatchObject({ warnings: [] });
    const { effect } = await tour.call("tryPolicy", { roles: "roles: [{ name: reader, permissions: [] }]" });
    expect(effect.differences[0].changes[0]).toMatchObject({
      direction: "loses",
      names: expect.arrayContaining([topic]),
    });
  },

  async "keeps its audit log in a topic"({ tour, named, expect }) {
    const name = named("audited");
    await tour.call("createTopic", { name, partitions: 1 });
    expect(await tour.call("searchAudit", { search: name })).toMatchObject({
      source: "the Kafka topic",
      items: ["success", "started"].map((outcome) => ({ event: "write", outcome, topic: name })),
    });
  },
};
