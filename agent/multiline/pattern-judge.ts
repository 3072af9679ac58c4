import type { Matcher } from '../runtime/pattern.ts';
import { Verdict, type Judge } from './judge.ts';

/** Judges by a user's patterns alone. Where both match, the line starts an event. */
export function patternJudge(starts: Matcher | undefined, continues: Matcher | undefined): Judge {
  return {
    judge(bytes, start, end) {
      const line = bytes.toString('utf8', start, end);
      if (starts?.(line)) return Verdict.Start;
      return !continues || continues(line) ? Verdict.Join : Verdict.Start;
    },
    save: () => undefined,
    restore: () => undefined,
  };
}
