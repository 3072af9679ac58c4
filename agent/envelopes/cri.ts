import { streamAt, type EnvelopeRecord } from './record.ts';
import { parseTime } from './time.ts';

const SPACE = 0x20;

/** Reads `TIME STREAM TAGS CONTENT`, as containerd and CRI-O write it. The first tag is `P` (partial) or `F`. */
export function parseCri(bytes: Buffer, start: number, end: number, record: EnvelopeRecord): boolean {
  let at = parseTime(bytes, start, end, record.origin);
  if (at < 0 || at + 9 > end || bytes[at] !== SPACE || bytes[at + 7] !== SPACE) return false;
  const stream = streamAt(bytes, at + 1);
  const tag = bytes[at + 8];
  if (!stream || (tag !== 0x46 && tag !== 0x50)) return false;
  at += 9;
  if (bytes[at] === 0x3a) while (at < end && bytes[at] !== SPACE) at++;
  if (at < end && bytes[at] !== SPACE) return false;
  record.stream = stream;
  record.final = tag === 0x46;
  record.bytes = bytes;
  record.start = Math.min(at + 1, end);
  record.end = end;
  return true;
}
