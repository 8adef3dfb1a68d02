import { expect, test } from "vitest";
import { effectiveSettings } from "./redact";
import { loadTestConfig } from "./testing/load";

const NEW = "new-0123456789abcdef0123456789abcdef";
const OLD = "00000000000000000000000000000007";
const stateOf = (fields) => `business:\n  state: { ${fields} }\n`;

test.each([
  ["a YAML list", stateOf(`topic: _state, secrets: [${NEW}, ${OLD}]`), {}],
  [
    "a BOM, CRLF and other letter case",
    `\uFEFFBusiness:\r\n  STATE:\r\n    Topic: _state\r\n    Secrets:\r\n      - ${NEW}\r\n      - ${OLD}\r\n`,
    {},
  ],
  ["the environment", "", { BUSINESS_STATE_TOPIC: "_state", BUSINESS_STATE_SECRETS: `${NEW}, ${OLD}` }],
])("the state topic and its secrets can be given with %s, and the secrets are never printed", (_, file, env) => {
  const { config, warnings } = loadTestConfig(file, env);
  expect([config.business.state, warnings]).toEqual([{ topic: "_state", secrets: [NEW, OLD] }, []]);
  expect(effectiveSettings(config).business.state).toEqual({ topic: "_state", secrets: ["[hidden]", "[hidden]"] });
});

test.each([
  ["topic: s", {}, "business.state.secrets is not set"],
  [`secrets: [${NEW}]`, {}, "business.state.topic is not set"],
  [`topic: "a b", secrets: [${NEW}]`, {}, "must be a topic name"],
  [`topic: s, secrets: [${NEW}, new-0123]`, {}, "at least 10 characters"],
  [`topic: s, secrets: [${Array(5).fill(NEW).join()}]`, {}, "more than 4"],
  [`topic: s, secrets: [{ ${NEW}: x }]`, {}, "must be a list of plain values"],
  [`topic: s, secrets: ${OLD}, ${NEW}`, {}, "a key has no value"],
  [`topic: s, secret: ${NEW}`, {}, "did you mean business.state.secrets?"],
  [`topic: s, secrets: [${NEW}]`, { BUSINESS_AUDITLOG_TOPIC: "s" }, "must differ"],
  [`topic: s, secrets: [${NEW}]`, { LOGIN_SESSIONDURATION: "90d" }, "at most 89 days"],
])("{ %s } is refused without quoting a secret", (fields, env, cause) => {
  const { errors, warnings } = loadTestConfig(stateOf(fields), env);
  expect(errors.join()).toContain(cause);
  expect([...errors, ...warnings].join()).not.toContain("new-0123");
});
