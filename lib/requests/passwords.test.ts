import { expect, test } from "vitest";
import { openRequests, requestPolicy } from "@/dev/testing/console/requests";

const password = "the-same-long-password";
const account = (name) => ({ kind: "user", provider: "Plain", name });
const env = {
  LOGIN_PLAIN_ENABLED: "true",
  LOGIN_PLAIN_CREDENTIALS_0_USERNAME: "clerk",
  LOGIN_PLAIN_CREDENTIALS_0_PASSWORD: password,
  LOGIN_PLAIN_CREDENTIALS_1_USERNAME: "manager",
  LOGIN_PLAIN_CREDENTIALS_1_PASSWORD: password,
};

test("two accounts with one password are two people, and nothing derived from it reaches the topic", async () => {
  const policy = requestPolicy([{}, { subjects: [account("clerk")], approvers: ["clerk", "manager"].map(account) }]);
  const { first, second, memory, join } = await openRequests({ policy, env });
  const personOf = async (name) => (await first.runtime.auth.plain.check(name, password, "127.0.0.1")).person;
  const person = await personOf("clerk");
  const [clerk, manager] = [await join(person), await join(await personOf("manager"))];

  const { id } = await clerk().ask();
  expect(await clerk(second).approve(id)).toMatchObject({ status: 403 });
  expect(await manager(second).approve(id)).toEqual({ status: 200, id, state: "approved" });
  expect(await clerk(second).grants()).toMatchObject([{ requestId: id }]);
  expect(memory.records.map(({ value }) => String(value)).join()).not.toContain(person.id);
});
