import { copyOrigin, type LineOrigin } from '../event/line-origin.ts';
import type { StreamWriter } from '../event/stream-writer.ts';
import { MAX_HELD_LINES, UNKNOWN_GAP, Verdict, type Judge } from './judge.ts';
import { OpenEvent, type SavedOpenEvent } from './open-event.ts';
import type { Rules } from './rules.ts';

export interface SavedRejoiner {
  open?: SavedOpenEvent | undefined;
  held: { text: string; origin: LineOrigin }[];
  judge?: unknown;
  last: [seconds: number, nanos: number];
}

const NO_TIME = -1;

/** Makes one stream's lines into events, as its judge says. */
export class Rejoiner {
  readonly #open: OpenEvent;
  readonly #judge: Judge | undefined;
  readonly #maxBytes: number;
  #held: { text: Buffer; origin: LineOrigin }[] = [];
  #heldBytes = 0;
  #lastSeconds = NO_TIME;
  #lastNanos = 0;

  constructor(writer: StreamWriter, rules: Rules) {
    this.#open = new OpenEvent(writer, rules);
    this.#judge = rules.judge();
    this.#maxBytes = rules.maxBytes;
  }

  /** Where the oldest line that has not gone out began. */
  get waiting(): LineOrigin | undefined {
    return this.#open.isOpen ? this.#open.origin : this.#held[0]?.origin;
  }

  /** Takes a line, or the start of one that is over the limit. Call `endLine` when it is whole. */
  startLine(bytes: Buffer, start: number, end: number, origin: LineOrigin): void {
    // The judge never sees past the limit, so its verdict does not depend on how much of a long line has arrived.
    const seen = Math.min(end, start + this.#maxBytes);
    let verdict = this.#judge ? this.#judge.judge(bytes, start, seen, this.#gapTo(origin)) : Verdict.Start;
    if (verdict === Verdict.Hold) {
      if (this.#held.length < MAX_HELD_LINES && this.#heldBytes + end - start <= this.#maxBytes) {
        this.#hold(Buffer.from(bytes.subarray(start, end)), copyOrigin(origin));
        return;
      }
      verdict = Verdict.Start;
    }
    if (verdict !== Verdict.Join) this.#open.close();
    if (this.#held.length > 0) this.#release(verdict === Verdict.Start);
    this.#open.addLine(bytes, start, end, origin);
  }

  /** Takes more of a line that is over the limit. */
  extendLine(bytes: Buffer, start: number, end: number): void {
    this.#open.extendLine(bytes, start, end);
  }

  endLine(): void {
    if (!this.#judge) this.#open.close();
  }

  /** Sends all that waits for a next line. */
  flush(): void {
    this.#open.close();
    this.#release(true);
  }

  save(): SavedRejoiner {
    return {
      open: this.#open.save(),
      held: this.#held.map(({ text, origin }) => ({ text: text.toString('base64'), origin })),
      judge: this.#judge?.save(),
      last: [this.#lastSeconds, this.#lastNanos],
    };
  }

  restore({ open, held, judge, last }: SavedRejoiner): void {
    if (open) this.#open.restore(open);
    for (const { text, origin } of held) this.#hold(Buffer.from(text, 'base64'), copyOrigin(origin));
    if (judge !== undefined) this.#judge?.restore(judge);
    [this.#lastSeconds, this.#lastNanos] = last;
  }

  #hold(text: Buffer, origin: LineOrigin): void {
    this.#held.push({ text, origin });
    this.#heldBytes += text.length;
  }

  #release(apart: boolean): void {
    for (const { text, origin } of this.#held) {
      this.#open.addLine(text, 0, text.length, origin);
      if (apart) this.#open.close();
    }
    this.#held = [];
    this.#heldBytes = 0;
  }

  #gapTo({ enveloped, seconds, nanos }: LineOrigin): number {
    if (!enveloped) return UNKNOWN_GAP;
    const micros = (seconds - this.#lastSeconds) * 1e6 + (nanos - this.#lastNanos) / 1e3;
    const gap = this.#lastSeconds === NO_TIME ? UNKNOWN_GAP : Math.max(0, micros);
    this.#lastSeconds = seconds;
    this.#lastNanos = nanos;
    return gap;
  }
}
