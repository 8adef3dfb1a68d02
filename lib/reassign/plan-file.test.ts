import { expect, test } from "vitest";
import { exportPlan, importPlan } from "./plan-file";

const partitions = [{ topic: "Orders", partition: 4, replicas: [3, 1] }];
const text = exportPlan(partitions);

test.each([
  ["as exported", Buffer.from(text)],
  ["with a byte-order mark and CRLF", Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`)],
  ["in UTF-16", Buffer.from(`\uFEFF${text}`, "utf16le")],
  ["with keys in another case", Buffer.from(text.replace("replicas", "Replicas").replace("any", "ANY"))],
  ["without version or folders", Buffer.from(JSON.stringify({ partitions }))],
])("a plan is read %s", (_, bytes) => {
  expect(importPlan(bytes)).toEqual({ partitions });
});

test.each([
  ["", "cannot be read as JSON"],
  [text.replace("[3,1]", "[3,3]"), "partitions[0].replicas names a broker twice"],
  [text.replace("[3,1]", "[]"), "at least one broker"],
  [text.replace("4", "-4"), "partitions[0].partition must not be negative"],
  [text.replace("any", "/data/2"), "does not choose folders"],
  [text.replace(":1", ":2"), "version must be 1"],
  [text.replace('"topic"', '"Topic":"other","topic"'), "given twice"],
  ['{"version":1,"topics":[{"topic":"a"}]}', "partitions must be a list"],
  [`Current partition replica assignment\n${text}`, "two plans"],
])("a bad file names its cause: %#", (bad, cause) => {
  expect(importPlan(Buffer.from(bad)).error).toContain(cause);
});
