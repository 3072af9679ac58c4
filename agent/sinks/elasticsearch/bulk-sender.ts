import type { DeadLetter, DeadLetters } from '../../dead-letters/dead-letters.ts';
import type { Context } from '../../runtime/context.ts';
import { retry } from '../../runtime/retry.ts';
import { BULK_PATH, judgeReply } from './bulk-reply.ts';
import type { Bulk } from './bulk.ts';
import { refusal, type Cluster } from './cluster.ts';
import type { IndexTemplates } from './index-template.ts';

interface Parts {
  sink: string;
  cluster: Cluster;
  templates: IndexTemplates;
  deadLetters: DeadLetters;
}

/** What is left to do of one bulk. */
interface Delivery {
  readonly bulk: Bulk;
  items: number[];
  /** The largest request to try. */
  limit: number;
}

/** Sends a bulk until each of its items is stored or is a dead letter. */
export class BulkSender {
  readonly #context: Context;
  readonly #parts: Parts;
  /** Half of the smallest request that was refused as too large. */
  #limit = Infinity;

  constructor(context: Context, parts: Parts) {
    this.#context = context;
    this.#parts = parts;
  }

  async deliver(bulk: Bulk): Promise<void> {
    const delivery = { bulk, items: Array.from({ length: bulk.count }, (_, item) => item), limit: this.#limit };
    await retry(this.#context, `sink ${this.#parts.sink}`, async () => {
      await this.#parts.templates.prepare(bulk.indices);
      while (delivery.items.length > 0) await this.#sendNext(delivery);
    });
  }

  /** Makes one request. It throws when the cluster needs time, leaving in `delivery` what is still to be sent. */
  async #sendNext(delivery: Delivery): Promise<void> {
    const { bulk } = delivery;
    const { sink, cluster, deadLetters } = this.#parts;
    const { items, size } = nextRequest(delivery);
    const reply = await cluster.request('POST', BULK_PATH, bulk.body(items));
    if (items.length > 1 && (reply.status === 413 || reply.status === 429)) {
      // A request beyond a node's share of memory gets 429 however long it waits.
      delivery.limit = size / 2;
      if (reply.status === 429) throw refusal(reply);
      this.#limit = Math.min(this.#limit, delivery.limit);
      return;
    }
    const verdicts =
      reply.status === 413
        ? [{ kind: 'refused', reason: `413 the event is over the size limit of ${reply.node}` } as const]
        : judgeReply(reply, items.length);

    const letters: DeadLetter[] = [];
    const waiting: number[] = [];
    let why: string | undefined;
    let repeats = 0;
    verdicts?.forEach((verdict, at) => {
      const item = items[at] ?? 0;
      if (verdict.kind === 'repeat') repeats++;
      if (verdict.kind === 'refused') letters.push({ sink, reason: verdict.reason, event: bulk.event(item) });
      if (verdict.kind !== 'wait') return;
      waiting.push(item);
      why ??= verdict.reason;
    });
    this.#countRepeats(repeats);
    // An overload passes, and must not leave the rest of the bulk to go an event at a time.
    delivery.limit = Math.min(this.#limit, delivery.limit * 2);
    if (letters.length > 0) await deadLetters.put(letters);
    delivery.items = waiting.concat(delivery.items.slice(items.length));
    if (why !== undefined) throw new Error(`${reply.node} put off ${waiting.length} of the events: ${why}`);
  }

  #countRepeats(repeats: number): void {
    this.#context.metrics
      .counter('millrace_elasticsearch_repeats_total', 'Events that an index already held.', ['sink'])
      .inc({ sink: this.#parts.sink }, repeats);
  }
}

/** The first items that fit the limit, and at least one. */
function nextRequest({ bulk, items, limit }: Delivery): { items: number[]; size: number } {
  let size = 0;
  let count = 0;
  for (const item of items) {
    if (count > 0 && size + bulk.sizeOf(item) > limit) break;
    size += bulk.sizeOf(item);
    count++;
  }
  return { items: items.slice(0, count), size };
}
