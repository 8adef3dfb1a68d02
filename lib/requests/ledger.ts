import type { User } from "@/lib/policy/identity";
import type { StateEvent } from "@/lib/state/events";
import type { SharedState } from "@/lib/state/shared-state";
import { type EndingData, REQUEST_APPROVED, REQUEST_ASKED, REQUEST_ENDED } from "./events";
import {
  type AnyRequest,
  approvalsNeededBy,
  type ChangeDraft,
  deadlineOf,
  isRevocable,
  type RoleDraft,
  stateAt,
  whyNotSecondPerson,
} from "./request";

/** An event from a replica whose clock is behind may still move a request on after its deadline. */
const LATE_EVENTS_MS = 10 * 60_000;
const PRUNE_EVERY_MS = 60_000;

/**
 * Every request, as the events in the state topic describe it. The handlers go by each event's own time, and never by
 * the clock or the policy, so all replicas agree. An event that comes too late to change a request is ignored.
 */
export class RequestLedger {
  /** Rises with each change. */
  version = 0;
  private readonly requests = new Map<string, AnyRequest>();
  /** The requests that may not have ended yet. They are few, and are read far more often than the rest. */
  private readonly recent = new Map<string, AnyRequest>();
  /**
   * The ids of unknown requests that an event has ended, each with that event's expiry. This happens after the topic was
   * recreated, and keeps a copy of the asking from bringing the request back.
   */
  private readonly endedUnseen = new Map<string, number>();
  private prunedAt = 0;

  constructor(state: Pick<SharedState, "on" | "onLoss">) {
    state.on(REQUEST_ASKED, (event) => this.applyAsking(event));
    state.on(REQUEST_APPROVED, (event) => this.applyApproval(event));
    state.on(REQUEST_ENDED, (event) => this.applyEnding(event));
    state.onLoss(() => {
      this.requests.clear();
      this.recent.clear();
      this.version++;
    });
  }

  find(id: string, now: number): AnyRequest | undefined {
    const request = this.requests.get(id);
    return request && now < request.keptUntil ? request : undefined;
  }

  /** In the order in which they were asked for. */
  all(now: number): AnyRequest[] {
    return [...this.requests.values()].filter(({ keptUntil }) => now < keptUntil);
  }

  /** The requests that wait, and those whose grant lasts. */
  open(now: number): AnyRequest[] {
    return [...this.recent.values()].filter((request) => isRevocable(request, now));
  }

  /** Frees the memory of what has run out. It is cheap to call often. */
  prune(now: number): void {
    if (now - this.prunedAt < PRUNE_EVERY_MS) return;
    this.prunedAt = now;
    for (const request of this.recent.values()) if (now >= deadlineOf(request) + LATE_EVENTS_MS) this.retire(request);
    for (const { id, keptUntil } of this.requests.values()) if (now >= keptUntil) this.requests.delete(id);
    for (const [id, expiresAt] of this.endedUnseen) if (now >= expiresAt) this.endedUnseen.delete(id);
  }

  private applyAsking({ data, at, expiresAt }: StateEvent<RoleDraft | ChangeDraft>): void {
    if (this.requests.has(data.id) || this.endedUnseen.has(data.id)) return;
    const approvedAt = approvalsNeededBy(data) === 0 ? at : undefined;
    this.store({ ...data, askedAt: at, keptUntil: expiresAt, approvals: [], approvedAt });
  }

  private applyApproval({
    data: { request: id, by },
    at,
    id: eventId,
  }: StateEvent<{ request: string; by: User }>): void {
    const request = this.requests.get(id);
    if (!request || stateAt(request, at) !== "pending" || whyNotSecondPerson(request, by)) return;
    const approvals = [...request.approvals, { by, at, eventId }];
    this.store({ ...request, approvals, approvedAt: approvals.length >= approvalsNeededBy(request) ? at : undefined });
  }

  private applyEnding({ data: { request: id, ...ending }, at, id: eventId, expiresAt }: StateEvent<EndingData>): void {
    const request = this.requests.get(id);
    if (!request) this.endedUnseen.set(id, expiresAt);
    else if (canEnd(request, ending, at)) this.retire({ ...request, ending: { ...ending, at, eventId } });
  }

  private store(request: AnyRequest): void {
    this.requests.set(request.id, request);
    this.recent.set(request.id, request);
    this.version++;
  }

  private retire(request: AnyRequest): void {
    this.requests.set(request.id, request.kind === "change" ? { ...request, sealed: "" } : request);
    this.recent.delete(request.id);
    this.version++;
  }
}

function canEnd(request: AnyRequest, { outcome }: Pick<EndingData, "outcome">, at: number): boolean {
  if (request.ending) return false;
  const isPending = stateAt(request, at) === "pending";
  // The result of a change counts however late it is reported, because it is better than "it may have been applied".
  const isClaimed = request.kind === "change" && request.approvedAt !== undefined;
  switch (outcome) {
    case "denied":
      return isPending;
    case "revoked":
      return isRevocable(request, at);
    case "failed":
      return isPending || isClaimed;
    case "applied":
      // The approval may be unreadable, if it was signed only with a secret that has since been removed.
      return request.kind === "change";
  }
}
