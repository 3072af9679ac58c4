import { AutomaticJudge } from '../../../agent/multiline/automatic/automatic-judge.ts';
import { UNKNOWN_GAP, Verdict } from '../../../agent/multiline/judge.ts';

/** Judges a line in the middle of a larger buffer, as the agent does. */
export function judgeLine(judge: AutomaticJudge, line: string, gap: number): Verdict {
  const bytes = Buffer.from(`ERROR ${line}:00:00 at`);
  return judge.judge(bytes, 6, bytes.length - 9, gap);
}

/** The events that the verdicts on `lines` give, each as its lines. */
export function fold(lines: string[], gapOf: (index: number) => number = () => UNKNOWN_GAP): string[][] {
  const judge = new AutomaticJudge();
  const events: string[][] = [];
  let held: string[] = [];
  for (const [index, line] of lines.entries()) {
    const verdict = judgeLine(judge, line, index === 0 ? UNKNOWN_GAP : gapOf(index));
    held.push(line);
    if (verdict === Verdict.Hold) continue;
    if (verdict === Verdict.Start) events.push(...held.map((alone) => [alone]));
    else if (verdict === Verdict.Regroup) events.push(held);
    else events.at(-1)!.push(...held);
    held = [];
  }
  return [...events, ...held.map((alone) => [alone])];
}

/** Blank lines at an event's edges may go to either neighbour. */
export function withoutBlankEdges(events: string[]): string[] {
  // eslint-disable-next-line no-control-regex
  const blank = (line: string) => /^(?:\s|\x1b\[[\d;]*m)*$/.test(line);
  return events
    .map((event) => event.split('\n'))
    .map((lines) =>
      lines
        .slice(
          Math.max(
            0,
            lines.findIndex((line) => !blank(line)),
          ),
          lines.findLastIndex((line) => !blank(line)) + 1,
        )
        .join('\n'),
    )
    .filter((event) => event !== '');
}

export function rejoin(lines: string[], gapOf?: (index: number) => number): string[] {
  return withoutBlankEdges(fold(lines, gapOf).map((event) => event.join('\n')));
}
