import { closeSync, fstatSync, readSync } from 'node:fs';
import { gunzipped } from '../../envelopes/gzip.ts';
import { reasonOf } from '../../runtime/errors.ts';
import type { Content } from './content.ts';

/** An archive that cannot be read to its end, and was changed this recently, is still being written. */
export const ARCHIVE_PATIENCE_MS = 5000;

/** Reads forward through a gzip file, keeping what the last read covered. Going further back starts it again. */
export class ArchiveContent implements Content {
  damage: string | undefined;
  readonly #fd: number;
  #chunks: AsyncIterator<Buffer, undefined> | undefined;
  #kept: Buffer[] = [];
  #keptStart = 0;
  #keptEnd = 0;
  #closed = false;

  constructor(fd: number) {
    this.#fd = fd;
  }

  async read(into: Buffer, position: number): Promise<number> {
    const chunks = !this.#chunks || position < this.#keptStart ? this.#rewind() : this.#chunks;
    while (this.#keptEnd < position + into.length && this.damage === undefined) {
      try {
        const { value } = await chunks.next();
        if (!value) break;
        this.#kept.push(value);
        this.#keptEnd += value.length;
        this.#dropBefore(position);
      } catch (error) {
        this.damage = reasonOf(error);
      }
    }
    this.#dropBefore(position);
    let count = 0;
    let start = this.#keptStart;
    for (const chunk of this.#kept) {
      if (count < into.length) count += chunk.copy(into, count, position + count - start);
      start += chunk.length;
    }
    return count;
  }

  size(): number {
    const trailer = Buffer.alloc(4);
    readSync(this.#fd, trailer, 0, 4, Math.max(0, fstatSync(this.#fd).size - 4));
    return trailer.readUInt32LE();
  }

  close(): void {
    this.#closed = true;
    void this.#chunks?.return?.();
    closeSync(this.#fd);
  }

  #dropBefore(position: number): void {
    for (let first; (first = this.#kept[0]) && this.#keptStart + first.length <= position; this.#kept.shift()) {
      this.#keptStart += first.length;
    }
  }

  #rewind(): AsyncIterator<Buffer, undefined> {
    void this.#chunks?.return?.();
    this.#kept = [];
    this.#keptStart = this.#keptEnd = 0;
    this.damage = undefined;
    this.#chunks = gunzipped(this.#packedBytes());
    return this.#chunks;
  }

  *#packedBytes(): Generator<Buffer> {
    for (let position = 0; !this.#closed;) {
      const bytes = Buffer.allocUnsafe(16 * 1024);
      const count = readSync(this.#fd, bytes, 0, bytes.length, position);
      if (count === 0) return;
      position += count;
      yield bytes.subarray(0, count);
    }
  }
}
