import {
  CLOSE_BRACKET,
  COLON,
  COMMA,
  DASH,
  DOT,
  EQUALS,
  ESCAPE,
  isDigit,
  peek,
  SLASH,
  SPACE,
  UNDERSCORE,
} from './ascii.ts';

// Each test is given a run of digits or of letters, `from..to`, in the line `start..end`.

/** Whether the digits start `3:04:05`, `2026-01-02`, `2026/01/02`, or count seconds or milliseconds since 1970. */
export function isStamp(bytes: Buffer, from: number, to: number, end: number): boolean {
  const digits = to - from;
  if (digits === 10 || digits === 13) return bytes[from] === 0x31;
  if (to + 5 >= end) return false;
  const separator = bytes[to];
  if (bytes[to + 3] !== separator || !isDigit(bytes[to + 1] ?? 0) || !isDigit(bytes[to + 5] ?? 0)) return false;
  return digits <= 2 ? separator === COLON : digits === 4 && (separator === DASH || separator === SLASH);
}

/** Whether a date such as `Dec 21, 2026 ` stands before the time. */
export function isCaptionTime(bytes: Buffer, start: number, from: number): boolean {
  return from - start >= 10 && bytes[from - 7] === COMMA && isDigit(bytes[from - 2] ?? 0);
}

/** The `E` of `E1221 `. */
export function isKlogLevel(bytes: Buffer, from: number, to: number, end: number): boolean {
  return to - from === 1 && peek(bytes, to + 4, end) === SPACE && isDigit(bytes[to] ?? 0);
}

/** Refuses the `error` of `/error`, `app.error.Page` and `error_count`, but not Monolog's `app.ERROR`. */
export function standsAlone(bytes: Buffer, start: number, from: number, to: number, end: number): boolean {
  const after = peek(bytes, to, end);
  if (after === UNDERSCORE) return false;
  if (isUpperCase(bytes[to - 1] ?? 0)) return true;
  return !isPathSign(after) && (from === start || !isPathSign(bytes[from - 1] ?? 0));
}

/** Whether a level is set off as loggers do it: `INFO`, `[info]`, `info:` or `level=info`. */
export function isLevelLabel(bytes: Buffer, from: number, to: number, end: number, wordsBefore: number): boolean {
  const after = peek(bytes, to, end);
  if (isUpperCase(bytes[to - 1] ?? 0) || after === CLOSE_BRACKET) return true;
  if (wordsBefore > 0) return bytes[from - 1] === EQUALS;
  return (after === COLON || after === ESCAPE) && !isUpperCase(bytes[from] ?? 0);
}

function isPathSign(byte: number): boolean {
  return byte === DOT || byte === SLASH || byte === DASH;
}

function isUpperCase(letter: number): boolean {
  return letter < 0x61;
}
