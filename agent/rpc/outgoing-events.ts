import type { Load } from '../runtime/outbox.ts';
import { LONGEST_NUMBER, writeNumber } from './avro.ts';
import { appendBatch, OWN_HEADERS } from './protocol.ts';

/** Events encoded for `appendBatch`, each with its JSON as the body. */
export class OutgoingEvents implements Load {
  readonly #bytes: Buffer;
  readonly #ends: number[] = [];
  #size = 0;

  constructor(capacity: number) {
    this.#bytes = Buffer.allocUnsafeSlow(capacity);
  }

  static roomFor(eventLength: number): number {
    return OWN_HEADERS.length + LONGEST_NUMBER + eventLength;
  }

  get capacity(): number {
    return this.#bytes.length;
  }

  get count(): number {
    return this.#ends.length;
  }

  /** Copies in the event `source[start..end)`, or gives false when there is no room for it. */
  add(source: Buffer, start: number, end: number): boolean {
    const bytes = this.#bytes;
    if (this.#size + OutgoingEvents.roomFor(end - start) > bytes.length) return false;
    bytes.set(OWN_HEADERS, this.#size);
    const at = writeNumber(bytes, this.#size + OWN_HEADERS.length, end - start);
    this.#ends.push((this.#size = at + source.copy(bytes, at, start, end)));
    return true;
  }

  /** The call that sends `count` events, starting with number `first`. */
  call(first: number, count: number): Buffer[] {
    const [before, after] = appendBatch(count);
    return [before, this.#bytes.subarray(this.#ends[first - 1] ?? 0, this.#ends[first + count - 1]), after];
  }

  clear(): void {
    this.#size = this.#ends.length = 0;
  }
}
