import { emptyOrigin, type LineOrigin } from '../event/line-origin.ts';

export type StreamName = 'stdout' | 'stderr';

/** What an envelope holds. The parsers fill in one reused object; its content is valid until the next call. */
export interface EnvelopeRecord {
  origin: LineOrigin;
  stream: StreamName;
  /** Whether the content ends its line, or more follows in another record. */
  final: boolean;
  bytes: Buffer;
  start: number;
  end: number;
}

export function emptyRecord(): EnvelopeRecord {
  return { origin: emptyOrigin(), stream: 'stdout', final: true, bytes: Buffer.alloc(0), start: 0, end: 0 };
}

/** Reads `stdout` or `stderr` at `at`. */
export function streamAt(bytes: Buffer, at: number): StreamName | undefined {
  if (bytes[at] !== 0x73 || bytes[at + 1] !== 0x74 || bytes[at + 2] !== 0x64) return undefined;
  if (bytes[at + 3] === 0x6f) return bytes[at + 4] === 0x75 && bytes[at + 5] === 0x74 ? 'stdout' : undefined;
  return bytes[at + 3] === 0x65 && bytes[at + 4] === 0x72 && bytes[at + 5] === 0x72 ? 'stderr' : undefined;
}
