import { basename } from 'node:path';
import type { Entry } from './entry.ts';

const DATE = String.raw`\d{4}-?\d\d(?:-?\d\d)?(?:[-_.T]?\d){0,16}`;
/** `.1`, `.20260102-030405`, `-20260102` or `.2026-01-02_03`, perhaps with `.gz`. */
const SUFFIX = new RegExp(String.raw`^(?<stem>.+?)(?:\.(?<count>\d{1,5})|[.-](?<date>${DATE}))(?:\.gz)?$`);
/** As Log4j and Logback name them: `app-2026-01-02-1.log`, perhaps with `.gz`. */
const INFIX = new RegExp(String.raw`^(?<stem>.+?)[.-](?<date>${DATE})(?<ending>\.[a-z]+?)(?:\.gz)?$`);

interface Parts {
  stem?: string;
  count?: string;
  date?: string;
  ending?: string;
}

function partsOf(name: string): Parts {
  return (SUFFIX.exec(name) ?? INFIX.exec(name))?.groups ?? {};
}

/**
 * The name of the live file that `name` would be a rotated sibling of. It `isSure` where nothing else is likely to have
 * such a name: `app.log.1`, but not `node.1`, `10.0.0.1` or `app-2026-01-02.log`.
 */
export function liveNameOf(name: string): { name: string; isSure: boolean; isSuffixed: boolean } | undefined {
  const { stem, ending = '' } = partsOf(name);
  if (stem === undefined) return undefined;
  return { name: stem + ending, isSure: !ending && /\.[a-z]\w*$/i.test(stem), isSuffixed: !ending };
}

/** Sorts a log's files, oldest first. Names say more than times, which compressing changes. */
export function oldestFirst(a: Entry, b: Entry): number {
  if (a.live !== b.live) return a.live ? 1 : -1;
  const [partsA, partsB] = [partsOf(basename(a.path)), partsOf(basename(b.path))];
  if (partsA.count && partsB.count) return Number(partsB.count) - Number(partsA.count);
  if (!partsA.date || !partsB.date) return a.modified - b.modified;
  const [keyA = '', keyB = ''] = [partsA.date, partsB.date].map((date) => date.replace(/\d+/g, (n) => n.padStart(20)));
  return keyA < keyB ? -1 : 1;
}
