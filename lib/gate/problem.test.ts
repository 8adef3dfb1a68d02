import { expect, test } from "vitest";
import { answerProblem, problem } from "./problem";

test("a caller who has too many searches running is told when to try again", () => {
  const retryAfter = (code) => answerProblem(problem(code, "")).headers.get("retry-after");
  expect([retryAfter("too-many-requests"), retryAfter("too-large")]).toEqual(["2", null]);
});
