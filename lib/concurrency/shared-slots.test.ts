import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, test } from "vitest";
import { SharedSlots } from "./shared-slots";

test("one user may fill the slots, another may still run one task, and the first then gives way", async () => {
  const slots = new SharedSlots(3);
  const running = { first: [], second: [] };
  for (const tasks of Object.values(running)) {
    const share = slots.share();
    for (let task = 0; task < 6; task++) void share.run(() => new Promise((finish) => tasks.push(finish)));
  }
  async function countsAfterFinishing(name?) {
    running[name]?.shift()();
    await nextTurn();
    return [running.first.length, running.second.length];
  }
  expect(await countsAfterFinishing()).toEqual([3, 1]);
  expect(await countsAfterFinishing("second")).toEqual([3, 1]);
  expect(await countsAfterFinishing("first")).toEqual([2, 1]);
  expect(await countsAfterFinishing("first")).toEqual([2, 1]);
});
