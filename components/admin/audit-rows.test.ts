import { expect, test } from "vitest";
import { auditRows } from "./audit-rows";

const OPERATIONS = { "POST /pause": { name: "pauseConnector", isChange: true } };
const pause = (outcome, connector, event = "write") => ({
  ...{ event, outcome, operation: "POST /pause", cluster: "default" },
  details: { connector, topics: [], dryRun: false },
});

test("a row says what was done, and to what", () => {
  expect(auditRows([pause("success", "db"), pause("success", "db", "read")], OPERATIONS)).toMatchObject([
    { did: "Pause connector", where: "db", facts: "dryRun: false" },
    { did: "Preview: pause connector" },
  ]);
});

test("a change is one row, and one that has no result stays as started", () => {
  const entries = [pause("started", "a"), pause("success", "a"), pause("started", "b"), pause("started", "a")];
  const rows = auditRows([...entries, pause("started", "a")], OPERATIONS);
  expect(rows.map(({ entry, where }) => `${entry.outcome} ${where}`)).toEqual([
    "started a",
    "success a",
    "started b",
    "started a",
  ]);
});
