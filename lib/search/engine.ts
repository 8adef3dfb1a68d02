import { failed } from "@/lib/kafka/failure";
import { Search, type SearchRequest } from "./search";
import { WorkerPool } from "./worker-pool";

/** Runs all of a process's searches on one pool of workers. */
export class SearchEngine {
  private readonly workers: WorkerPool;

  constructor({ workerPath }: { workerPath: string }) {
    this.workers = new WorkerPool(workerPath);
  }

  /** Throws when no partition at all can be reached; later trouble is told in the search's last event. */
  async open(request: SearchRequest): Promise<Search> {
    const search = new Search(request, this.workers);
    await search.open();
    const [failure] = search.failures.values();
    if (failure && search.failures.size === request.partitions.length) throw failed(failure);
    return search;
  }

  close(): Promise<void> {
    return this.workers.close();
  }
}
