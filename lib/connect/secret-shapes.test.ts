import { expect, test } from "vitest";
import { Scrubber } from "./scrub";
import { credentialsIn, hasReference, hasSecretName } from "./secret-shapes";

test("a reference of any length makes the worker's messages suspect", () => {
  expect(hasReference(`\${file:/run/${"./".repeat(600)}db.properties:pw}`)).toBe(true);
});

test.each(["${topic}", "${topic}-${timestamp}", "${topic}:${partition}", "${a:b"])("%s is no reference", (value) => {
  expect(hasReference(value)).toBe(false);
});

test("less common shapes of a secret are known", () => {
  for (const name of ["azure.sas.key", "cosmos.master.key", "hmac.key", "search.subscription.key"]) {
    expect(hasSecretName(name), name).toBe(true);
  }
  expect(credentialsIn("https://example.com/api/run?code=abc123")).toEqual(["abc123"]);
  expect(credentialsIn("user:hunter22@tcp(db:3306)/orders")).toEqual(["hunter22"]);
  expect(credentialsIn("Authorization: Splunk abcdefgh")).toEqual(["abcdefgh"]);
  const scrubber = new Scrubber({ settings: { info: "key:abc123" }, secrets: new Set(["info"]) });
  expect(scrubber.text("refused abc123")).toBe("refused [hidden]");
});
