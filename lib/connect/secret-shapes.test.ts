import { expect, test } from "vitest";
import { Scrubber } from "./scrub";
import { credentialsIn, hasReference, hasSecretName } from "./secret-shapes";

test("a reference of any length makes the worker's messages suspect", () => {
  expect(hasReference(`\${file:/run/${"./".repeat(600)}db.properties:pw}`)).toBe(true);
});

test("less common shapes of a secret are known", () => {
  expect(hasSecretName("azure.sas.key")).toBe(true);
  expect(credentialsIn("user:hunter22@tcp(db:3306)/orders")).toEqual(["hunter22"]);
  expect(credentialsIn("Authorization: Splunk abcdefgh")).toEqual(["abcdefgh"]);
  const scrubber = new Scrubber({ settings: { info: "key:abc123" }, secrets: new Set(["info"]) });
  expect(scrubber.text("refused abc123")).toBe("refused [hidden]");
});
