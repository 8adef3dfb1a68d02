import { expect, test } from "vitest";
import { guardedFiles, openGuarded } from "@/dev/testing/console/changes";
import { policyOf } from "@/lib/policy/testing/policies";
import { answerQuestion } from "@/cli/roles/question";

const approvals = [{ actions: ["createTopic"], includes: ["/prod-.*/"] }];

test("Explain, Who can and the access review say which actions need a second person", async () => {
  const { first } = await openGuarded(undefined, { approvals });
  const explained = async (who, name) =>
    (await first.get(`/api/v1/admin/explain?who=role:${who}&action=createTopic&name=${name}`)).answer;
  expect((await explained("admin", "prod-a")).approvalRule).toMatchObject({ place: { file: "roles.yaml" } });
  expect(await explained("admin", "test-a")).not.toHaveProperty("approvalRule");
  expect(await explained("viewer", "prod-a")).not.toHaveProperty("approvalRule");

  const { items } = await first.get("/api/v1/admin/who-can?name=prod-a");
  const needOf = (wanted) => items.find(({ name }) => name === wanted).needApproval;
  expect([needOf("finance"), needOf("guests")]).toEqual([["createTopic"], undefined]);

  const review = await (await first.send("GET", "/api/v1/admin/review")).text();
  expect(review).toContain("permission_at,approval_rules");
  expect(review).toMatch(/finance.*,createTopic on \/prod-\.\*\/ \(roles\.yaml:1:\d+\)/);
});

test("`tyto roles can` names the rule", () => {
  const policy = policyOf(guardedFiles({ approvals }).roles);
  const explain = (name) =>
    answerQuestion(policy, {
      role: "admin",
      groups: [],
      cluster: "default",
      resource: "topics",
      action: "createTopic",
      name,
    }).explanation;
  expect(explain("prod-a")).toContain("needs a second person, by the approval rule at roles.yaml:1");
  expect(explain("test-a")).not.toContain("second person");
});
