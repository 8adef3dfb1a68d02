import { z } from "zod";
import { ProblemError } from "@/lib/gate/problem";
import { defineWrite } from "@/lib/gate/write";
import { readBack } from "@/lib/kafka/client/read-back";
import { readMoves } from "@/lib/kafka/cluster/reassignments";
import { changeSettings } from "@/lib/kafka/cluster/settings";
import { requireApi } from "@/lib/kafka/cluster/capabilities";
import { incrementalAlterConfigsApi } from "@/lib/kafka/protocol/write-apis";
import { clusterName } from "@/lib/operations/common/fields";
import { Freshness } from "@/lib/operations/common/freshness";
import { involves, receiversOf, topicsOf } from "@/lib/reassign/assignment";
import { readLayout, REASSIGN_PERMISSION, REASSIGNMENTS_PATH } from "./layout";
import { type Throttle, throttleRate, throttleSchema } from "./reassign.schemas";
import { checkCanThrottle, findThrottle } from "./throttle-state";

export const changeThrottle = defineWrite({
  summary: "Set the replication throttle of the running reassignments that the caller can see, until they end",
  method: "PUT",
  path: `${REASSIGNMENTS_PATH}/throttle`,
  permission: REASSIGN_PERMISSION,
  input: z.object({ cluster: clusterName, throttle: throttleRate }),
  output: throttleSchema,
  details: ({ throttle }) => ({ throttle }),
  async prepare({ throttle }, context) {
    const { throttles, kafka } = context;
    const layout = await readLayout(context);
    const moves = layout.moves.filter((move) => receiversOf(move).length > 0);
    await checkCanThrottle(moves, context);
    const ids = layout.online.filter((id) => moves.some((move) => involves(move, id)));
    const preview = { brokers: ids.map((id) => ({ id, bytesPerSecond: throttle })), topics: topicsOf(moves) };
    if (moves.length === 0) return { preview };

    async function apply(): Promise<Throttle> {
      const read = (): ReturnType<typeof findThrottle> =>
        findThrottle(kafka.pool, ids, preview.topics, new Freshness());
      return throttles.runExclusive(async () => {
        await throttles.adopt(moves, ids);
        return (await throttles.throttle(moves, ids, throttle, read)).throttle;
      });
    }
    return { preview, apply, target: () => layout.targetOf(moves) };
  },
});

export const removeThrottle = defineWrite({
  summary: "Remove a replication throttle that is still set although no reassignment is running",
  method: "DELETE",
  path: `${REASSIGNMENTS_PATH}/throttle`,
  permission: REASSIGN_PERMISSION,
  input: z.object({ cluster: clusterName }),
  output: throttleSchema.describe("The brokers and topics from which the throttle is removed."),
  details: () => ({}),
  async prepare(_input, context) {
    const { pool } = context.kafka;
    const layout = await readLayout(context);
    const find = (): ReturnType<typeof findThrottle> =>
      findThrottle(pool, layout.online, layout.visibleTopics(), new Freshness());
    const { throttle: preview, removal } = await find();
    if (removal.length === 0) return { preview };
    const inUse = new ProblemError(
      "conflict",
      "A move is running, and may rely on this throttle. Wait until it has ended.",
    );
    if (layout.anyMoveRuns) throw inUse;
    await requireApi(pool, incrementalAlterConfigsApi);

    const apply = (): Promise<typeof preview> =>
      context.throttles.runExclusive(async () => {
        if ((await readMoves(pool)).length > 0) throw inUse;
        await changeSettings(pool, removal, false);
        await readBack(find, (now) => now.removal.length === 0);
        return preview;
      });
    return { preview, apply, target: () => ({ topics: preview.topics, facts: { throttle: preview } }) };
  },
});
