import type { EventBatch } from './batch.ts';

/** Readers stop adding events past this. It bounds memory also where lines are far smaller than their events. */
const FULL_BYTES = 768 * 1024;
const KEPT_BYTES = 2 * 1024 * 1024;

/** One reused buffer that events are written into, and cut into batches. */
export class BatchBuilder {
  bytes = Buffer.allocUnsafeSlow(64 * 1024);
  view = new DataView(this.bytes.buffer);
  length = 0;
  #count = 0;
  #cuts: { key: string; end: number; count: number }[] = [];

  get isFull(): boolean {
    return this.length >= FULL_BYTES;
  }

  /** Makes room for `more` bytes. It may replace `bytes` and `view`. */
  reserve(more: number): void {
    if (this.length + more <= this.bytes.length) return;
    this.#resize(Math.max(this.length + more, this.bytes.length * 2));
  }

  /** Takes the bytes up to `end` as one more event. */
  add(end: number): void {
    this.length = end;
    this.#count++;
  }

  /** Ends a batch with the events added since the last cut. */
  cut(key: string): void {
    if (this.#count > 0) this.#cuts.push({ key, end: this.length, count: this.#count });
    this.#count = 0;
  }

  /** Gives the batches and starts anew. They stay valid until the next event is written. */
  take(): EventBatch[] {
    const batches = this.#cuts.map(({ key, end, count }, index) => ({
      key,
      count,
      lines: this.bytes.subarray(this.#cuts[index - 1]?.end ?? 0, end),
    }));
    this.#cuts = [];
    this.length = 0;
    if (this.bytes.length > 4 * KEPT_BYTES) this.#resize(KEPT_BYTES);
    return batches;
  }

  #resize(size: number): void {
    const bytes = Buffer.allocUnsafeSlow(size);
    this.bytes.copy(bytes, 0, 0, this.length);
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
  }
}
