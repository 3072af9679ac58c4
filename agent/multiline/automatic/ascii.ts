export const TAB = 0x09;
export const ESCAPE = 0x1b;
export const SPACE = 0x20;
export const QUOTE = 0x22;
export const APOSTROPHE = 0x27;
export const OPEN_PAREN = 0x28;
export const CLOSE_PAREN = 0x29;
export const PLUS = 0x2b;
export const COMMA = 0x2c;
export const DASH = 0x2d;
export const DOT = 0x2e;
export const SLASH = 0x2f;
export const COLON = 0x3a;
export const EQUALS = 0x3d;
export const OPEN_BRACKET = 0x5b;
export const CLOSE_BRACKET = 0x5d;
export const UNDERSCORE = 0x5f;
export const OPEN_BRACE = 0x7b;
export const CLOSE_BRACE = 0x7d;

const LONGEST_COLOUR = 40;

export function isDigit(byte: number): boolean {
  return (byte - 0x30) >>> 0 < 10;
}

export function isLetter(byte: number): boolean {
  return ((byte | 0x20) - 0x61) >>> 0 < 26;
}

// The three loops below see most of the bytes that are read at all, so they call nothing and use only literals.

export function skipDigits(bytes: Buffer, at: number, end: number): number {
  while (at < end && ((bytes[at] ?? 0) - 0x30) >>> 0 < 10) at++;
  return at;
}

export function skipLetters(bytes: Buffer, at: number, end: number): number {
  while (at < end && (((bytes[at] ?? 0) | 0x20) - 0x61) >>> 0 < 26) at++;
  return at;
}

/** Skips digits and the signs `+,-./:` that dates, times and addresses put between them. */
export function skipNumerals(bytes: Buffer, at: number, end: number): number {
  while (at < end && ((bytes[at] ?? 0) - 0x2b) >>> 0 < 16) at++;
  return at;
}

/** The byte at `at`, or 0 from `end` on, so that a look ahead never sees the next line. */
export function peek(bytes: Buffer, at: number, end: number): number {
  return at < end ? (bytes[at] ?? 0) : 0;
}

export function hasPrefix(bytes: Buffer, at: number, end: number, prefix: string): boolean {
  if (at + prefix.length > end) return false;
  for (let i = 0; i < prefix.length; i++) if (bytes[at + i] !== prefix.charCodeAt(i)) return false;
  return true;
}

/** Where the colour code that starts at `at` ends. */
export function skipColour(bytes: Buffer, at: number, end: number): number {
  const limit = Math.min(end, at + LONGEST_COLOUR);
  for (let i = at + 1; i < limit; i++) if (isLetter(bytes[i] ?? 0)) return i + 1;
  return at + 1;
}

/** The last byte that is neither white space nor part of a colour code, or 0. */
export function lastVisible(bytes: Buffer, start: number, end: number): number {
  for (let at = end - 1; at >= start; at--) {
    const byte = bytes[at] ?? 0;
    if (byte <= SPACE) continue;
    if (byte !== 0x6d) return byte;
    let open = at - 1;
    while (open > start && (isDigit(bytes[open] ?? 0) || bytes[open] === 0x3b)) open--;
    if (open <= start || bytes[open] !== OPEN_BRACKET || bytes[open - 1] !== ESCAPE) return byte;
    at = open - 1;
  }
  return 0;
}
