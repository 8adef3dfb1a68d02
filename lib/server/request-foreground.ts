import type { AsyncLocalStorage } from "node:async_hooks";
import type { ServerResponse } from "node:http";
import { Foreground } from "@/lib/concurrency/foreground";
import type { RequestScope } from "@/lib/gate/runtime";

/**
 * A request loses its priority as soon as it starts a search of its own. Otherwise an export, or a page that reads the
 * audit topic, would wait for itself.
 */
export class RequestForeground extends Foreground {
  constructor(private readonly requestScope: AsyncLocalStorage<RequestScope>) {
    super();
  }

  override yieldToRequests(): Promise<void> {
    this.requestScope.getStore()?.endPriority?.();
    return super.yieldToRequests();
  }
}

/** Lets the current request go before searches and before the checks of open tabs, until its response has been sent. */
export function givePriority(foreground: Foreground, scope: RequestScope | undefined, response: ServerResponse): void {
  const end = foreground.begin();
  if (scope) scope.endPriority = end;
  response.once("close", end);
}
