import { expect, test } from "vitest";
import { messagesOf } from "../testing/policies";

const binding = (more) =>
  `roleBindings: [{ roleName: viewer, subjects: [{ kind: user, provider: OIDC, name: a }], ${more} }]`;

test.each([
  [
    "masks: [{ includes: [/customers/], fields: [key] }]",
    [],
    'notice: /customers/ covers only the whole name "customers"',
  ],
  ["approvals: [{ actions: [createTopic], includes: [/prod/] }]", [], "Did you mean /.*prod.*/?"],
  [[], binding("metadata: { expiresAt: 2030-01-01 }"), 'notice: Under "metadata", "expiresAt" ends nothing.'],
  ["roles: []\nrequestableRoles: []", [], 'error: "requestableRoles" belongs in the bindings file'],
  [[], "roleBindings: []\napprovals: []", 'error: "approvals" belongs in the roles file'],
])("a safeguard that is written so that it does not hold is pointed out: %s %s", (roles, bindings, message) => {
  expect(messagesOf(roles, bindings)).toEqual([expect.stringContaining(message)]);
});

test.each(["customers", "/^customers$/", "/customers-.*/", "/customers|orders/"])(
  "a mask on %s gets no notice",
  (selector) => {
    expect(messagesOf(`masks: [{ includes: [${selector}], fields: [key] }]`)).toEqual([]);
  },
);
