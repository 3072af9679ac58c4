import type { Logger } from 'pino';
import { backOff, pause } from './back-off.ts';

const WORKERS = 4;
/** Between two runs for one key, so that a burst of changes costs few writes. */
const REST = 250;

/** Runs `work` for each key that is added: never twice at once for a key, and again with back-off if it throws. */
export class Queue {
  readonly #waiting = new Set<string>();
  readonly #busy = new Set<string>();
  readonly #failures = new Map<string, number>();
  readonly #work: (key: string) => Promise<void>;
  readonly #log: Logger;
  readonly #signal: AbortSignal;
  #running = 0;

  constructor(work: (key: string) => Promise<void>, log: Logger, signal: AbortSignal) {
    this.#work = work;
    this.#log = log;
    this.#signal = signal;
  }

  readonly add = (key: string): void => {
    this.#waiting.add(key);
    this.#dispatch();
  };

  #dispatch(): void {
    for (const key of this.#waiting) {
      if (this.#running === WORKERS || this.#signal.aborted) return;
      if (!this.#busy.has(key)) void this.#run(key);
    }
  }

  async #run(key: string): Promise<void> {
    this.#waiting.delete(key);
    this.#busy.add(key);
    this.#running++;
    try {
      await this.#work(key);
      this.#failures.delete(key);
    } catch (error) {
      const failures = this.#failures.get(key) ?? 0;
      if (failures === 0) this.#log.warn({ key }, `will try again: ${(error as Error).message}`);
      this.#failures.set(key, failures + 1);
      setTimeout(this.add, backOff(failures), key).unref();
    }
    this.#running--;
    this.#dispatch();
    await pause(REST, this.#signal);
    this.#busy.delete(key);
    this.#dispatch();
  }
}
