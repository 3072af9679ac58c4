const DAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');
const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const DAY_MS = 86_400_000;

const pad = (value: number, width = 2): string => String(value).padStart(width, '0');

/**
 * The text of each of Flume's time escapes but `%t`, in English. `local` is the wall clock's time counted as if it
 * were UTC, and `offset` is how far that clock is ahead of UTC, both in milliseconds.
 */
export function timeEscapes(local: number, offset: number): Record<string, string> {
  const date = new Date(local);
  const [year, month, day, hour] = [date.getUTCFullYear(), date.getUTCMonth(), date.getUTCDate(), date.getUTCHours()];
  const [A = '', B = ''] = [DAYS[date.getUTCDay()], MONTHS[month]];
  const [a, b, d, m, y] = [A.slice(0, 3), B.slice(0, 3), pad(day), pad(month + 1), pad(year % 100)];
  const [H, M, S] = [pad(hour), pad(date.getUTCMinutes()), pad(date.getUTCSeconds())];
  const minutesAhead = Math.round(Math.abs(offset) / 60_000);
  return {
    ...{ a, A, b, B, d, m, y, H, M, S },
    c: `${a} ${b} ${day} ${H}:${M}:${S} ${year}`,
    D: `${m}/${d}/${y}`,
    e: String(day),
    I: pad(hour % 12 || 12),
    j: pad(Math.floor((local - new Date(0).setUTCFullYear(year)) / DAY_MS) + 1, 3),
    k: String(hour),
    l: String(hour % 12 || 12),
    n: String(month + 1),
    p: hour < 12 ? 'AM' : 'PM',
    s: String(Math.floor((local - offset) / 1000)),
    Y: pad(year, 4),
    z: `${offset < 0 ? '-' : '+'}${pad(Math.floor(minutesAhead / 60))}${pad(minutesAhead % 60)}`,
  };
}

/** Rounds as Flume does: steps are counted afresh in each minute, hour or day, whichever is the first to hold one. */
export function roundDown(local: number, step: number): number {
  const within = step <= 60_000 ? 60_000 : step <= 3_600_000 ? 3_600_000 : DAY_MS;
  return local - ((local - Math.floor(local / within) * within) % step);
}
