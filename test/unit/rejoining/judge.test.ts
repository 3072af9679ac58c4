import fc from 'fast-check';
import { AutomaticJudge } from '../../../agent/multiline/automatic/automatic-judge.ts';
import { MAX_HELD_LINES, UNKNOWN_GAP, Verdict } from '../../../agent/multiline/judge.ts';
import { fold, judgeLine } from './fold.ts';
import { samples } from './samples.ts';

const info = '2026-01-02 03:04:05 INFO paid';
const error = '2026-01-02 03:04:05 ERROR refused';
const sizes = (lines: string[], gap = UNKNOWN_GAP) => fold(lines, () => gap).map((event) => event.length);

describe('blank lines', () => {
  test('one inside a trace is kept, and one between events is an event by itself', () => {
    expect(sizes(['', 'panic: boom', '', 'goroutine 1 [running]:', 'main.main()', '\t/a.go:1', '', info])).toEqual([
      1, 5, 1, 1,
    ]);
  });
});

describe('pauses', () => {
  test('a long one does not split frames from their trace', () => {
    expect(sizes(['java.lang.Error: x', '\tat A.b(A.java:1)', 'Caused by: y', '\t... 1 more'], 5e6)).toEqual([4]);
  });

  test('a long one keeps a crash apart from the error that was logged before it', () => {
    const lines = [error, 'Traceback (most recent call last):', '  File "a.py", line 1, in <module>', 'KeyError: 1'];
    expect(sizes(lines, 10)).toEqual([4]);
    expect(sizes(lines, 2_000)).toEqual([1, 3]);
    expect(sizes(lines, 5e6)).toEqual([1, 3]);
  });

  test('a long one keeps plain or indented text apart from the line before it', () => {
    expect(sizes([info, error, 'no price', '  in row 7'], 10)).toEqual([1, 3]);
    expect(sizes([info, error, 'no price', '  in row 7'], 5e6)).toEqual([1, 1, 1, 1]);
  });

  test('a short one alone joins nothing', () => {
    expect(sizes(['one', 'two', info, 'three'], 0)).toEqual([1, 1, 1, 1]);
  });
});

describe('what a stream has shown', () => {
  const headers = Array<string>(12).fill(info);

  test('where every event has a header, text with none is part of the message', () => {
    expect(sizes([...headers, 'second line']).at(-1)).toBe(2);
  });

  test('a long run of text with no header is taken for prints after all', () => {
    expect(sizes([...headers, ...Array(27).fill('printed')]).slice(-3)).toEqual([26, 1, 1]);
  });

  test('where text with no header has been an event before, it is one again', () => {
    expect(sizes([info, 'printed', ...headers, 'printed']).at(-1)).toBe(1);
  });

  test('a line that starts like the headers is an event, even if its time cannot be read', () => {
    expect(sizes([...headers, '2026-1-2 3:4:5 paid']).at(-1)).toBe(1);
  });

  test('lines that are all indented alike are separate', () => {
    expect(sizes(['  shop:db connected +0ms', '  shop:db query +2ms', '    rows: 3'])).toEqual([1, 2]);
  });

  test('a program that outlives a traceback after a calm line is taken to log them', () => {
    const traceback = ['Traceback (most recent call last):', '  File "a.py", line 1, in pay', 'KeyError: 1'];
    expect(sizes([info, ...traceback, info, ...traceback])).toEqual([1, 3, 4]);
  });
});

describe('on any mixture of lines', () => {
  const allLines = samples.flatMap((sample) => sample.lines);
  const run = fc.tuple(fc.nat(allLines.length), fc.nat(30)).map(([from, count]) => allLines.slice(from, from + count));
  const stream = fc.array(fc.oneof(run, run, fc.array(fc.string({ unit: 'binary' }), { maxLength: 2 })), {
    maxLength: 8,
  });
  const gaps = fc.array(fc.constantFrom(UNKNOWN_GAP, 0, 0, 0, 2_000, 100_000, 5e6), { minLength: 1 });

  test('saving and restoring at every line changes no verdict', () => {
    fc.assert(
      fc.property(stream, gaps, (runs, gapCycle) => {
        const steady = new AutomaticJudge();
        let saved = JSON.stringify(steady.save());
        for (const [index, line] of runs.flat().entries()) {
          const gap = gapCycle[index % gapCycle.length];
          const restored = new AutomaticJudge();
          restored.restore(JSON.parse(saved));
          if (judgeLine(restored, line, gap) !== judgeLine(steady, line, gap)) return false;
          saved = JSON.stringify(restored.save());
        }
        return saved === JSON.stringify(steady.save());
      }),
      { seed: 4, numRuns: 400 },
    );
  });

  test('the bytes around a line change no verdict', () => {
    fc.assert(
      fc.property(stream, (runs) => {
        const [surrounded, alone] = [new AutomaticJudge(), new AutomaticJudge()];
        return runs
          .flat()
          .every(
            (line) => judgeLine(surrounded, line, 0) === alone.judge(Buffer.from(line), 0, Buffer.byteLength(line), 0),
          );
      }),
      { seed: 4, numRuns: 400 },
    );
  });
});

test.each(['', 'more of the message'])('no more than the limit of %j lines are held in a row', (line) => {
  const judge = new AutomaticJudge();
  judgeLine(judge, 'java.lang.Error: x', 0);
  const verdicts = Array.from({ length: MAX_HELD_LINES + 1 }, () => judgeLine(judge, line, 0));
  expect(verdicts).toEqual([...Array(MAX_HELD_LINES).fill(Verdict.Hold), Verdict.Start]);
});

test.each([undefined, null, 7, [], { v: 1 }, { v: 2, lead: 2 }])('a saved value of %j is ignored', (saved) => {
  const judge = new AutomaticJudge();
  judge.restore(saved);
  expect(judge.save()).toEqual(new AutomaticJudge().save());
});
