import type { Logger } from 'pino';

/** What keeps the pipeline from moving. Each problem is logged when it begins and when it ends, not at each try. */
export class Health {
  readonly #problems = new Map<string, string>();
  readonly #log: Logger;

  constructor(log: Logger) {
    this.#log = log;
  }

  /** `stage` names a part as the user knows it, such as `kafka` or `sink archive`. */
  fail(stage: string, reason: string): void {
    if (!this.#problems.has(stage)) this.#log.warn({ stage }, `${stage} is waiting: ${reason}`);
    this.#problems.set(stage, reason);
  }

  recover(stage: string): void {
    if (this.#problems.delete(stage)) this.#log.info({ stage }, `${stage} works again`);
  }

  /** Forgets the problems of stages that have been replaced. */
  clear(): void {
    this.#problems.clear();
  }

  /** The latest reason of each stage that is waiting. */
  get problems(): ReadonlyMap<string, string> {
    return this.#problems;
  }
}
