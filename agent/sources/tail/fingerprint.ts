import { crc32 } from 'node:zlib';
import type { Content } from './content.ts';

/** The checksum of a range of a file. */
export type Sample = [start: number, end: number, crc: number];

/** Knows a file by its text, since copying and compressing change its name and inode. */
export interface Fingerprint {
  /** Its first line, and its first `HEAD_BYTES`, as far as they were written. */
  firstLine?: Sample;
  head?: Sample;
  /** The bytes before the read position. They tell apart files that begin alike. */
  tail?: Sample;
  /** The first line is stamped with its date and time, so that no other file of the log is likely to begin with it. */
  timed?: boolean;
}

export const HEAD_BYTES = 4096;
const TAIL_BYTES = 1024;
/** A time further into a line may be a constant, as in a banner's "built on". */
const STAMPED = /(?:^\W{0,3}(?:[A-Z]{1,7}\W{1,4})?|"(?:time|ts|@?timestamp)": ?")\d{4}\W\d\d\W\d\d[T ]\d\d:\d\d:\d\d/;

export function fingerprintOf(head: Buffer): Fingerprint {
  if (head.length === 0) return {};
  const bytes = head.subarray(0, HEAD_BYTES);
  const line = /^[^\r\n]*[\r\n]?/.exec(bytes.toString('latin1'))?.[0] ?? '';
  return {
    firstLine: [0, line.length, crc32(bytes.subarray(0, line.length))],
    head: [0, bytes.length, crc32(bytes)],
    timed: STAMPED.test(line),
  };
}

export async function readHead(content: Content): Promise<Buffer> {
  const head = Buffer.allocUnsafe(HEAD_BYTES);
  return head.subarray(0, await content.read(head, 0));
}

/** Moves the tail over `bytes`, which were read at `offset`. */
export function advance(print: Fingerprint, bytes: Buffer, offset: number): void {
  const end = offset + bytes.length;
  const [start = 0, , crc = 0] = print.tail ?? [];
  // A few short lines lengthen the tail instead of replacing it, so that it stays long enough to be evidence.
  if (print.tail && bytes.length < TAIL_BYTES / 4 && end - start <= HEAD_BYTES) {
    print.tail = [start, end, crc32(bytes, crc)];
  } else {
    const last = bytes.subarray(-TAIL_BYTES);
    print.tail = [end - last.length, end, crc32(last)];
  }
}

/** How far into the file the fingerprint reaches. */
export function reach({ head, tail }: Fingerprint): number {
  return Math.max(head?.[1] ?? 0, tail?.[1] ?? 0);
}

/** Whether `content` has each of the samples. */
export async function hasSamples(content: Content, ...samples: (Sample | undefined)[]): Promise<boolean> {
  for (const sample of samples) {
    if (!sample) continue;
    const [start, end, crc] = sample;
    const bytes = Buffer.allocUnsafe(end - start);
    if ((await content.read(bytes, start)) < bytes.length || crc32(bytes) !== crc) return false;
  }
  return true;
}
