import { z } from "zod";
import { notFound } from "@/lib/gate/authorize";
import { defineOperation } from "@/lib/gate/operation";
import { clusterName } from "@/lib/operations/common/fields";
import { pagingFields } from "@/lib/operations/common/listing";
import { masksOnCluster } from "@/lib/policy/masks";
import { clusterField } from "./access.schemas";
import { checkMasksOn } from "./masks/check";
import { describeMask } from "./masks/describe";
import { maskCheckSchema, maskListSchema } from "./masks.schemas";
import { clusterOf } from "./names";
import { ADMIN_OPERATION } from "./policy.schemas";

export const listMasks = defineOperation({
  ...ADMIN_OPERATION,
  summary: "The masks that apply on a cluster",
  path: "/admin/masks",
  page: "/admin/masks",
  input: z.object(clusterField),
  output: maskListSchema,
  run(input, context) {
    const cluster = clusterOf(context.runtime, input.cluster).name;
    const masks = masksOnCluster(context.policy.masks, cluster);
    return { cluster, items: masks.map((mask) => describeMask(mask, cluster, context)) };
  },
});

/** The page calls this from the browser. If the page itself loaded it, an open tab would sample again every 4 s. */
export const checkMasks = defineOperation({
  ...ADMIN_OPERATION,
  summary: "Sample records for masks that match nothing, and for masked names that appear unmasked. Returns no values",
  method: "POST",
  path: "/admin/masks/check",
  input: z.object({
    cluster: clusterName,
    search: pagingFields.search.describe("Sample only the topics whose names contain all of these words."),
  }),
  audit: { event: "read", details: () => ({}) },
  output: maskCheckSchema,
  run({ cluster, search }, context) {
    const services = context.runtime.clusters.get(cluster);
    if (!services) throw notFound("cluster");
    return checkMasksOn(services, search, context);
  },
});
