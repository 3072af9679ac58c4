/** Where a line belongs. Lines that are held wait for the next verdict of another kind. */
export const Verdict = {
  /** The line starts an event. Each held line is an event by itself, as it is when the stream goes quiet. */
  Start: 0,
  /** The line, and the held lines before it, belong to the open event. */
  Join: 1,
  /** Only a later line can tell. At most `MAX_HELD_LINES` are held in a row. */
  Hold: 2,
  /** The held lines and this one are a new event together. */
  Regroup: 3,
} as const;
export type Verdict = (typeof Verdict)[keyof typeof Verdict];

export const MAX_HELD_LINES = 200;

/** The `gap` of a line that has no envelope time, or no line before it. */
export const UNKNOWN_GAP = -1;

/**
 * Judges the lines of one stream, in order. Its verdicts depend on nothing but those lines and their gaps, so a replay
 * cuts where the first read did. It is not told when an event goes out for being quiet or too large.
 */
export interface Judge {
  /**
   * The line is `bytes[start..end)`, without its line end: UTF-8, though perhaps not valid, and perhaps only the start
   * of a very long line. `gap` is the envelope's time since the stream's last line, in microseconds.
   */
  judge(bytes: Buffer, start: number, end: number, gap: number): Verdict;
  /** All that it has learnt, as a small JSON value. */
  save(): unknown;
  /** Goes on from what `save` gave. It ignores a value that it does not understand. */
  restore(saved: unknown): void;
}
