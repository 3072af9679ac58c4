/** Holds letters as lines, without their line feeds. Making one touches neither disk nor network. */
export interface Place {
  /** Such as `topic shop.dead-letters`. */
  readonly name: string;
  /** Whether letters that one pipeline has taken are still there for others. */
  readonly keepsTaken?: boolean;
  /** Resolves once the lines are durable. It waits out any outage, and calls must not overlap. */
  append(lines: readonly Buffer[]): Promise<void>;
  /** Gives the letters that were there at the start, some at a time. With `take`, asking for more removes the last. */
  read(take: boolean): AsyncIterable<Buffer[]>;
  close(): Promise<void>;
}

const LINE_FEED = Buffer.from('\n');
export const joinLines = (lines: readonly Buffer[]): Buffer =>
  Buffer.concat(lines.flatMap((line) => [line, LINE_FEED]));
