interface Claim {
  holder: object;
  bytes: number;
  grant: () => void;
}

/**
 * Shares an amount of memory, first come first served. The holder that has held some for longest is always given
 * more, or several half-read messages could wait for each other for ever; so one message may come on top of the limit.
 */
export class Budget {
  readonly #limit: number;
  readonly #held = new Map<object, number>();
  #waiting: Claim[] = [];
  #used = 0;

  constructor(limit: number) {
    this.#limit = limit;
  }

  /** Also resolves, with nothing granted, if the holder is released while it waits. */
  reserve(holder: object, bytes: number): Promise<void> {
    return new Promise((grant) => {
      this.#waiting.push({ holder, bytes, grant });
      this.#serve();
    });
  }

  release(holder: object): void {
    this.#used -= this.#held.get(holder) ?? 0;
    this.#held.delete(holder);
    this.#serve(holder);
  }

  #serve(released?: object): void {
    let isNext = true;
    this.#waiting = this.#waiting.filter(({ holder, bytes, grant }) => {
      if (holder !== released) {
        const [oldest = holder] = this.#held.keys();
        if (holder !== oldest && !(isNext &&= this.#used + bytes <= this.#limit)) return true;
        this.#held.set(holder, (this.#held.get(holder) ?? 0) + bytes);
        this.#used += bytes;
      }
      grant();
      return false;
    });
  }
}
