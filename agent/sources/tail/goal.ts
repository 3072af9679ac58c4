import type { LogFile } from './log-file.ts';
import type { Member } from './log-set.ts';

/** How long a log that is still being written gets to fall quiet, once all that it held has been read. */
const OVERTIME_MS = 1000;

/** What one log held when the tailer was asked to finish. */
export class Goal {
  readonly member: Member;
  #end: { file: LogFile | undefined; size: number } | undefined;
  #passedAt = Infinity;

  constructor(member: Member) {
    this.member = member;
  }

  /** True when all has gone out, or the writer keeps ahead. Then its open event waits in the saved positions. */
  isReached(now: number, mustEnd: boolean): boolean {
    const { log, doubt } = this.member;
    if (doubt) return doubt === 'unreadable';
    if (log.isSettled) return log.ended || !mustEnd;
    const last = log.files.at(-1);
    const { file, size } = (this.#end ??= { file: last, size: last?.isArchive ? Infinity : (last?.state.size ?? 0) });
    const hasGrown = last !== file || (last !== undefined && last.state.size > size);
    if (hasGrown && file?.state.id !== undefined && (file.state.offset >= size || !log.isBehind)) {
      this.#passedAt = Math.min(this.#passedAt, now);
    }
    return now >= this.#passedAt + OVERTIME_MS;
  }
}
