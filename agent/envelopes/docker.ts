import { streamAt, type EnvelopeRecord } from './record.ts';
import { parseTime } from './time.ts';

const LOG = Buffer.from('{"log":"');
const STREAM = Buffer.from('","stream":"');
const TIME = Buffer.from('","time":"');
const KEYS = new Set(['log', 'stream', 'time', 'attrs']);
const UNESCAPED = new Uint8Array(256);
for (const [letter, plain] of Object.entries({
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  '"': '"',
  '\\': '\\',
  '/': '/',
})) {
  UNESCAPED[letter.charCodeAt(0)] = plain.charCodeAt(0);
}

/** Docker cuts lines at 16 KiB, and a byte can take six to escape. Larger records are left to `JSON.parse`. */
const content = Buffer.allocUnsafeSlow(100 * 1024);

/** Reads a record of Docker's json-file driver. A fragment is a `log` with no final line feed. */
export function parseDocker(bytes: Buffer, start: number, end: number, record: EnvelopeRecord): boolean {
  if (bytes[start] !== 0x7b) return false;
  return parseAsDockerWrites(bytes, start, end, record) || parseAnyJson(bytes, start, end, record);
}

function parseAsDockerWrites(bytes: Buffer, start: number, end: number, record: EnvelopeRecord): boolean {
  if (end - start > content.length || !standsAt(LOG, bytes, start)) return false;
  let length = 0;
  let at = start + LOG.length;
  for (; at < end; at++) {
    let byte = bytes[at] ?? 0;
    if (byte === 0x22) break;
    if (byte === 0x5c) {
      const letter = bytes[++at] ?? 0;
      byte = letter === 0x75 ? asciiEscape(bytes, at + 1) : UNESCAPED[letter] || -1;
      if (byte < 0) return false;
      if (letter === 0x75) at += 4;
    }
    content[length++] = byte;
  }
  const stream = standsAt(STREAM, bytes, at) && streamAt(bytes, (at += STREAM.length));
  if (!stream || !standsAt(TIME, bytes, (at += stream.length))) return false;
  at = parseTime(bytes, at + TIME.length, end, record.origin);
  if (at !== end - 2 || bytes[at] !== 0x22 || bytes[at + 1] !== 0x7d) return false;
  record.stream = stream;
  setContent(record, content, length);
  return true;
}

function parseAnyJson(bytes: Buffer, start: number, end: number, record: EnvelopeRecord): boolean {
  let fields: Record<string, unknown>;
  try {
    fields = JSON.parse(bytes.toString('utf8', start, end)) as Record<string, unknown>;
  } catch {
    return false;
  }
  const { log, stream, time } = fields;
  if (typeof log !== 'string' || typeof time !== 'string' || (stream !== 'stdout' && stream !== 'stderr')) return false;
  // With other keys it is an application's own JSON, and unwrapping would lose them.
  if (!Object.keys(fields).every((key) => KEYS.has(key))) return false;
  const timeBytes = Buffer.from(time);
  if (parseTime(timeBytes, 0, timeBytes.length, record.origin) !== timeBytes.length) return false;
  const text = Buffer.from(log);
  record.stream = stream;
  setContent(record, text, text.length);
  return true;
}

function setContent(record: EnvelopeRecord, bytes: Buffer, length: number): void {
  record.final = length > 0 && bytes[length - 1] === 0x0a;
  record.bytes = bytes;
  record.start = 0;
  record.end = record.final ? length - 1 : length;
}

function standsAt(text: Buffer, bytes: Buffer, at: number): boolean {
  for (let index = 0; index < text.length; index++) if (bytes[at + index] !== text[index]) return false;
  return true;
}

/** The byte that the digits `0000` to `007f` stand for, or -1. */
function asciiEscape(bytes: Buffer, at: number): number {
  const high = (bytes[at + 2] ?? 0) - 0x30;
  const low = '0123456789abcdef'.indexOf(String.fromCharCode(bytes[at + 3] ?? 0));
  return bytes[at] === 0x30 && bytes[at + 1] === 0x30 && high >= 0 && high < 8 && low >= 0 ? high * 16 + low : -1;
}
