import { expect, test } from "vitest";
import { namesOf } from "./claims";

test.each(["email", "mail", "https://example.com/email"])("an unverified address under %s names no one", (key) => {
  expect(() => namesOf({ [key]: "ops@example.com", email_verified: false }, key)).toThrow("not verified");
});
