import { DURATION, milliseconds } from '../../crds/units.ts';
import { ConfigError } from '../runtime/errors.ts';

/** Bounds on events' own times, in milliseconds. `from` is included and `to` is not. */
export interface Period {
  readonly from: number | undefined;
  readonly to: number;
  /** Set when `from` only allows for retention. With no event older than this, retention explains no missing start. */
  readonly youngAfter?: number | undefined;
}

const MARGIN_MS = 3_600_000;
const MOMENT = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:\d\d)?)?$/;

/** What is read to judge a period. Its neighbours show where it starts and ends in each stream's numbers. */
export function withMargins({ from, to }: Period): Period {
  return { from: from === undefined ? undefined : from - MARGIN_MS, to: to + MARGIN_MS };
}

/** Reads a date, a time, or how long before `now`. A time with no zone is in UTC, as events' times are. */
export function parseMoment(flag: string, text: string, now: number): number {
  if (DURATION.test(text)) return Math.max(0, now - milliseconds(text));
  const [, day, time = '00:00', zone = 'Z'] = MOMENT.exec(text) ?? [];
  const moment = day === undefined ? NaN : Date.parse(`${day}T${time}${zone}`);
  // Date.parse takes 30 February for a day in March.
  if (Number.isNaN(moment) || new Date(day ?? '').toISOString().slice(0, 10) !== day) {
    throw new ConfigError(
      `${flag} ${text}: write a time such as 2026-01-02T03:04:05Z, a date, or how long ago, such as 2h`,
    );
  }
  return moment;
}
