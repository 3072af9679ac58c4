import type { EventBatch } from '../event/batch.ts';

/**
 * Carries a source's events towards the sinks: through Kafka, over RPC, or straight into them.
 * Calls do not overlap. Each waits out any outage, and throws only once the context's signal has fired.
 * Making a channel touches no network, so a sidecar starts while its servers are down.
 */
export interface Channel {
  /** Takes the batches in order, and holds the source back while the far side is slow. */
  put(batches: readonly EventBatch[]): Promise<void>;
  /** Resolves when all that was put is delivered: only then may a source save its position. */
  flush(): Promise<void>;
  close(): Promise<void>;
}
