import { z } from "zod";
import { entityText } from "@/lib/kafka/quotas";
import { Freshness } from "@/lib/console/freshness";
import { pageOf, pagingFields } from "@/lib/console/listing";
import { defineOperation } from "@/lib/console/operation";
import { clusterName } from "@/lib/console/shapes/common";
import { quotaListSchema } from "@/lib/console/shapes/quotas";
import { matcherFor } from "@/lib/text/pattern";

export const listQuotas = defineOperation({
  summary: "The limits that Kafka puts on users, client ids and addresses",
  method: "GET",
  path: "/clusters/{cluster}/quotas",
  page: "/clusters/{cluster}/quotas",
  permission: { on: "cluster", action: "viewQuotas" },
  input: z.object({ cluster: clusterName, ...pagingFields }),
  output: quotaListSchema,
  async run(input, { kafka }) {
    const freshness = new Freshness();
    const matches = matcherFor(input.search);
    const found = (await freshness.of(kafka.quotas.get())).filter((quota) => matches(entityText(quota)));
    return { ...pageOf(found, input), ...freshness.fields() };
  },
});
