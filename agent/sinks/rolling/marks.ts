import type { EventView } from '../../event/view.ts';

/** A mark is dropped when its stream has been silent for this long, */
export const MARK_LIFETIME_MS = 7 * 86_400_000;
/** or when an origin has more than this many, starting with the streams that ended. */
export const MOST_MARKS = 50_000;

/** How far a stream is stored. `seen` is the writer's clock in seconds; `endedAt` is the end marker's own time. */
export type Mark = [stream: string, position: number, sequence: number, seen: number, endedAt?: number];

/** The high-water marks of one origin's streams. */
export class Marks {
  readonly #marks = new Map<string, Mark>();
  readonly #changed = new Set<Mark>();

  get size(): number {
    return this.#marks.size;
  }

  all(): Mark[] {
    return [...this.#marks.values()];
  }

  /** The marks that have moved since `settle`. */
  get changed(): ReadonlySet<Mark> {
    return this.#changed;
  }

  settle(): void {
    this.#changed.clear();
  }

  /** Whether the event is known to come after one that this origin has seen, with none left out. */
  follows({ streamId, sequence }: EventView): boolean {
    return streamId === undefined || sequence <= (this.#marks.get(streamId)?.[2] ?? -Infinity) + 1;
  }

  /** Moves the stream's mark past the event. False when the event is a repeat. */
  advance(event: EventView, now: number): boolean {
    const { streamId, position, sequence, isEnd } = event;
    if (streamId === undefined) return true;
    let mark = this.#marks.get(streamId);
    if (!mark) this.#marks.set(streamId, (mark = [streamId, -1, -1, 0]));
    // An end marker holds no bytes, so it may stand at the position of the last event.
    if (position < mark[1] || (position === mark[1] && (!isEnd || mark[4] !== undefined))) return false;
    mark[1] = position;
    mark[2] = sequence;
    mark[3] = Math.floor(now / 1000);
    if (isEnd) mark[4] = event.time;
    else if (mark.length > 4) mark.pop();
    this.#changed.add(mark);
    return true;
  }

  /** Takes on each mark that is further than its own. */
  merge(marks: Iterable<Mark>): void {
    for (const mark of marks) {
      const own = this.#marks.get(mark[0]);
      if (own && (own[1] > mark[1] || (own[1] === mark[1] && own.length >= mark.length))) continue;
      if (own) this.#changed.delete(own);
      this.#marks.set(mark[0], mark);
      this.#changed.add(mark);
    }
  }

  /** Drops the marks last moved before `time`, and makes room when there are too many. */
  prune(time: number): void {
    for (const [stream, , , seen] of this.#marks.values()) if (seen * 1000 < time) this.#marks.delete(stream);
    if (this.size <= MOST_MARKS) return;
    const byWorth = this.all().sort((a, b) => b.length - a.length || a[3] - b[3]);
    for (const [stream] of byWorth.slice(0, this.size - MOST_MARKS * 0.9)) this.#marks.delete(stream);
  }
}
