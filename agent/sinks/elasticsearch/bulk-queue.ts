import { Bulk } from './bulk.ts';
import type { Index } from './index-names.ts';

/** How long the first event of a bulk waits for others. */
const LINGER_MS = 200;
const MOST_IN_FLIGHT = 2;

/**
 * Gathers the events of all of a sink's writers into bulks, and fills one while others are on their way.
 * So it holds three buffers at most, whatever the number of partitions.
 */
export class BulkQueue {
  readonly #capacity: number;
  readonly #deliver: (bulk: Bulk) => Promise<void>;
  /** Oldest first. Each settles after those before it, and one that failed stays, to fail every later flush. */
  readonly #inFlight: Promise<void>[] = [];
  readonly #spare: Bulk[] = [];
  #open: Bulk | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(capacity: number, deliver: (bulk: Bulk) => Promise<void>) {
    this.#capacity = capacity;
    this.#deliver = deliver;
  }

  /** Copies in an event. After false, wait for `sendOpen` and try again. */
  add(index: Index, id: string, source: Buffer, start: number, end: number): boolean {
    if (!this.#open) {
      const room = Bulk.roomFor(index, id, end - start);
      this.#open = room > this.#capacity ? new Bulk(room) : (this.#spare.pop() ?? new Bulk(this.#capacity));
      this.#timer = setTimeout(() => void this.sendOpen().catch(() => undefined), LINGER_MS);
    }
    return this.#open.add(index, id, source, start, end);
  }

  /** Resolves once the bulk that is open now is on its way. */
  async sendOpen(): Promise<void> {
    const bulk = this.#open;
    while (bulk && bulk === this.#open && this.#inFlight.length >= MOST_IN_FLIGHT) await this.#inFlight[0];
    if (!bulk || bulk !== this.#open) return;
    clearTimeout(this.#timer);
    this.#open = undefined;
    const sent = Promise.all([this.#inFlight.at(-1), this.#deliver(bulk)]).then(() => {
      void this.#inFlight.shift();
      bulk.clear();
      if (bulk.capacity === this.#capacity) this.#spare.push(bulk);
    });
    sent.catch(() => undefined);
    this.#inFlight.push(sent);
  }

  async flush(): Promise<void> {
    await this.sendOpen();
    await this.#inFlight.at(-1);
  }

  close(): void {
    clearTimeout(this.#timer);
  }
}
