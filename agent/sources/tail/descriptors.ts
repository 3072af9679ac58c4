import { readFileSync } from 'node:fs';

/** A file that may be open. */
export interface Holder {
  /** Whether it can be opened again by name. One that cannot is never closed to make room. */
  readonly isListed: boolean;
  readonly hasUnread: boolean;
  close(): void;
}

const MOST = 256;

/** Keeps the count of open log files within a budget. */
export class Descriptors {
  readonly #budget: number;
  readonly #open = new Set<Holder>();

  constructor(budget: number = Math.min(MOST, Math.floor(processLimit() / 4))) {
    this.#budget = budget;
  }

  get hasRoom(): boolean {
    return this.#open.size < this.#budget;
  }

  /** Counts `holder` as open, and closes another if need be: one that is read to its end, where there is one. */
  add(holder: Holder): void {
    if (!this.hasRoom) {
      const listed = [...this.#open].filter(({ isListed }) => isListed);
      (listed.find(({ hasUnread }) => !hasUnread) ?? listed.at(-1))?.close();
    }
    this.#open.add(holder);
  }

  delete(holder: Holder): void {
    this.#open.delete(holder);
  }
}

function processLimit(): number {
  try {
    return Number(/^Max open files\s+(\d+)/m.exec(readFileSync('/proc/self/limits', 'utf8'))?.[1] ?? Infinity);
  } catch {
    return 256; // The lowest default among systems with no /proc.
  }
}
