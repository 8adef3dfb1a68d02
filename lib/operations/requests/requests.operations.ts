import { z } from "zod";
import { type Context, defineOperation } from "@/lib/gate/operation";
import { pageOf, pagingFields, queryField } from "@/lib/operations/common/listing";
import { type AnyRequest, isRevocable, isSamePerson, stateAt } from "@/lib/requests/request";
import { matcherFor } from "@/lib/text/pattern";
import { requestView, wordsOfRequest } from "./request-view";
import { requestIdField, requestListSchema, requestSchema } from "./requests.schemas";
import { maySeeRequest, visibleRequest, waitsFor } from "./visibility";

const MAX_PAGE_SIZE = 1000;

const FILTERS = {
  all: () => true,
  waiting: waitsFor,
  mine: ({ asker }, { identity }) => isSamePerson(asker, identity),
  open: (request, _context, now) => isRevocable(request, now),
  ended: (request, _context, now) => !isRevocable(request, now),
} satisfies Record<string, (request: AnyRequest, context: Context, now: number) => boolean>;

export const listRequests = defineOperation({
  summary: "The requests that the caller may see: the pending ones first, and then the newest",
  method: "GET",
  path: "/requests",
  page: "/requests",
  permission: { on: "session" },
  input: z.object({
    ...pagingFields,
    pageSize: queryField(z.coerce.number().int().min(1).max(MAX_PAGE_SIZE).default(100)),
    show: queryField(z.enum(Object.keys(FILTERS) as (keyof typeof FILTERS)[]).default("all")).describe(
      "`waiting` lists those that the caller can approve. `open` lists pending requests and grants that last.",
    ),
  }),
  output: requestListSchema,
  run(input, context) {
    const { state, requests } = context.runtime;
    if (state.isConfigured) state.requireCurrent();
    const now = Date.now();
    const matches = matcherFor(input.search);
    const isPending = (request: AnyRequest): boolean => stateAt(request, now) === "pending";
    const listed = requests
      .all()
      .filter((request) => FILTERS[input.show](request, context, now) && maySeeRequest(request, context))
      .filter((request) => input.search === "" || matches(wordsOfRequest(requestView(request, context, now))))
      .reverse()
      .sort((a, b) => Number(isPending(b)) - Number(isPending(a)));
    const page = pageOf(listed, input);
    return { ...page, items: page.items.map((request) => requestView(request, context, now)) };
  },
});

export const getRequest = defineOperation({
  summary: "One request, with its approvals and how it ended",
  method: "GET",
  path: "/requests/{id}",
  page: "/requests/{id}",
  permission: { on: "session" },
  input: z.object({ id: requestIdField }),
  output: requestSchema,
  run: async ({ id }, context) => requestView(await visibleRequest(id, context), context, Date.now()),
});
