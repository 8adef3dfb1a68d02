import { AsyncLocalStorage } from "node:async_hooks";
import { EventEmitter } from "node:events";
import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { givePriority, RequestForeground } from "./request-foreground";

test("a search waits for another request, but not for the request that started it", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => void vi.useRealTimers());
  const requestScope = new AsyncLocalStorage();
  const foreground = new RequestForeground(requestScope);
  const [search, page, resumed] = [{}, new EventEmitter(), vi.fn()];
  givePriority(foreground, search, new EventEmitter());
  givePriority(foreground, {}, page);

  void requestScope.run(search, () => foreground.yieldToRequests()).then(resumed);
  await nextTurn();
  expect(resumed).not.toHaveBeenCalled();
  page.emit("close");
  await nextTurn();
  expect(resumed).toHaveBeenCalled();
});
