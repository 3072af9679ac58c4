import type { Entry } from './entry.ts';

/** `.1`, `.20260102-030405`, `-20260102` or `.2026-01-02_03`, perhaps with `.gz`. */
const SUFFIX = /(?:\.(\d{1,5})|[.-](\d{4}-?\d\d(?:-?\d\d)?(?:[-_.T]?\d){0,16}))(?:\.gz)?$/;

/** The name of the live file that `name` would be a rotated sibling of. */
export function liveNameOf(name: string): string | undefined {
  const index = SUFFIX.exec(name)?.index;
  return index ? name.slice(0, index) : undefined;
}

/** Sorts a log's files, oldest first. Names say more than times, which compressing changes. */
export function oldestFirst(a: Entry, b: Entry): number {
  if (a.live !== b.live) return a.live ? 1 : -1;
  const [, countA, dateA] = SUFFIX.exec(a.path) ?? [];
  const [, countB, dateB] = SUFFIX.exec(b.path) ?? [];
  if (countA && countB) return Number(countB) - Number(countA);
  if (dateA && dateB) return dateA.length - dateB.length || (dateA < dateB ? -1 : 1);
  return a.modified - b.modified;
}
