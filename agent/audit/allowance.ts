/** The audit would need more memory than it is allowed. */
export class AllowanceError extends Error {}

/** Counts what an audit keeps, by estimate, so that one too large stops with advice and is not killed. */
export class Allowance {
  readonly #limit: number;
  #used = 0;

  constructor(bytes: number) {
    this.#limit = bytes;
  }

  take(bytes: number): void {
    this.#used += bytes;
    if (this.#used <= this.#limit) return;
    throw new AllowanceError(
      'the time range holds too many streams or holes; narrow it with --from and --to, or raise --memory',
    );
  }

  giveBack(bytes: number): void {
    this.#used -= bytes;
  }
}
