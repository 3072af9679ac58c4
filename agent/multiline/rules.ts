import { MULTILINE_DEFAULTS } from '../../crds/multiline-defaults.ts';
import type { MultilineRules } from '../../crds/schema/source.ts';
import { bytes, milliseconds } from '../../crds/units.ts';
import { compilePattern } from '../runtime/pattern.ts';
import { AutomaticJudge } from './automatic/automatic-judge.ts';
import type { Judge } from './judge.ts';
import { patternJudge } from './pattern-judge.ts';

/** How one log's lines become events. */
export interface Rules {
  /** Makes the judge of one stream. With none, each line is an event. */
  readonly judge: () => Judge | undefined;
  readonly quietMs: number;
  readonly maxBytes: number;
  readonly maxLines: number;
}

export type MultilineSetting = 'off' | Partial<MultilineRules> | undefined;

/** The last setting that is given chooses the judge. Limits that it leaves out come from those before it. */
export async function compileRules(...settings: MultilineSetting[]): Promise<Rules> {
  const chosen = settings.findLast((setting) => setting !== undefined);
  const limits = settings.reduce<typeof MULTILINE_DEFAULTS>(
    (known, setting) => (typeof setting === 'object' ? { ...known, ...setting } : known),
    MULTILINE_DEFAULTS,
  );
  return {
    judge: await judgeMaker(chosen),
    quietMs: milliseconds(limits.quietTime),
    maxBytes: bytes(limits.maxSize),
    maxLines: limits.maxLines,
  };
}

async function judgeMaker(setting: MultilineSetting): Promise<Rules['judge']> {
  if (setting === 'off') return () => undefined;
  const { startPattern, continuePattern } = setting ?? {};
  if (!startPattern && !continuePattern) return () => new AutomaticJudge();
  const starts = startPattern ? await compilePattern(startPattern) : undefined;
  const continues = continuePattern ? await compilePattern(continuePattern) : undefined;
  return () => patternJudge(starts, continues);
}
