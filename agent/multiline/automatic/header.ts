import * as ascii from './ascii.ts';
import { extendKey, HINT, Level, levelOfInitial, LONGEST_LEVEL, meaningOf } from './levels.ts';

const { isDigit, isLetter, peek, skipColour, COLON, DASH, DOT, ESCAPE, SLASH, SPACE } = ascii;

/** How surely a line starts with a logger's header. */
export const Strength = {
  None: 0,
  /** A level, or a time some way in. The text of an exception can look like this too. */
  Loose: 1,
  /** A date or a time at the very start, or right after a level. */
  Firm: 2,
} as const;
export type Strength = (typeof Strength)[keyof typeof Strength];

const SCANNED_BYTES = 96;
const SHAPE_TOKENS = 3;
const WORDS_BEFORE_FIRM = 2;
const WORDS_BEFORE_LOOSE = 6;
const WORD = 1;
const NUMBER = 2;

/** Reads the start of a line in one pass, and stops at its level. One object serves every line. */
export class Header {
  strength: Strength = Strength.None;
  level: Level = Level.Unknown;
  /** The kinds of the first tokens: word, number, or which punctuation. Lines of one layout share it. */
  shape = 0;
  /** The line is java.util.logging's `Dec 21, 2026 3:04:05 AM class method`, whose message is on the next line. */
  isCaption = false;

  read(bytes: Buffer, start: number, end: number): void {
    let limit = Math.min(end, start + SCANNED_BYTES);
    let strength: Strength = Strength.None;
    let level: Level = Level.Unknown;
    let shape = 0;
    let tokens = 0;
    let words = 0;
    this.isCaption = false;

    for (let at = start; at < limit;) {
      const from = at;
      const byte = bytes[at++] ?? 0;
      let token = byte;
      if (isDigit(byte)) {
        token = NUMBER;
        while (at < limit && isDigit(bytes[at] ?? 0)) at++;
        if (strength !== Strength.Firm && words <= WORDS_BEFORE_LOOSE && isStamp(bytes, from, at, end)) {
          strength = words <= WORDS_BEFORE_FIRM ? Strength.Firm : Strength.Loose;
          this.isCaption = from - start >= 10 && bytes[from - 7] === ascii.COMMA && isDigit(bytes[from - 2] ?? 0);
        }
      } else if (isLetter(byte)) {
        token = WORD;
        let key = extendKey(0, byte);
        for (let next; at < limit && isLetter((next = bytes[at] ?? 0)); at++) key = extendKey(key, next);
        const length = at - from;
        if (level === Level.Unknown && length >= 3 && length <= LONGEST_LEVEL) {
          const meaning = meaningOf(key);
          if (meaning !== Level.Unknown && standsAlone(bytes, start, from, at, end)) {
            level = (meaning & ~HINT) as Level;
            const isLabel = meaning < HINT && words <= WORDS_BEFORE_LOOSE && isLevelLabel(bytes, from, at, end, words);
            if (isLabel && strength === Strength.None) strength = Strength.Loose;
          }
        } else if (tokens === 0 && length === 1 && peek(bytes, at + 4, end) === SPACE && isDigit(bytes[at] ?? 0)) {
          level = levelOfInitial(byte);
        }
        words++;
      } else if (byte === ESCAPE) {
        at = skipColour(bytes, from, end);
        if (from - start < 2 * SCANNED_BYTES) limit = Math.min(end, limit + at - from);
        continue;
      } else if (byte <= SPACE) {
        continue;
      } else if (startsProse(byte, peek(bytes, at, end)) && strength === Strength.None) {
        words = WORDS_BEFORE_LOOSE + 1;
      }
      if (tokens++ < SHAPE_TOKENS) shape = (shape << 8) | token;
      else if (level !== Level.Unknown && (strength === Strength.Firm || words > WORDS_BEFORE_FIRM)) break;
    }
    this.strength = strength;
    this.level = level;
    this.shape = shape;
  }
}

/** Whether the shape starts with punctuation, as `[worker]` does, and so is more than the shape of any sentence. */
export function isTagShape(shape: number): boolean {
  return shape >> 16 > NUMBER;
}

/** A time or a level after `: ` or in single quotes is part of what the line says. */
function startsProse(byte: number, next: number): boolean {
  return (byte === COLON && next === SPACE) || byte === ascii.APOSTROPHE;
}

/** Whether the digits in `from..to` start `3:04:05`, `2026-01-02`, `2026/01/02` or a count of seconds since 1970. */
function isStamp(bytes: Buffer, from: number, to: number, end: number): boolean {
  const digits = to - from;
  if (digits === 10 || digits === 13) return bytes[from] === 0x31;
  if (to + 5 >= end) return false;
  const separator = bytes[to];
  if (bytes[to + 3] !== separator || !isDigit(bytes[to + 1] ?? 0) || !isDigit(bytes[to + 5] ?? 0)) return false;
  return digits <= 2 ? separator === COLON : digits === 4 && (separator === DASH || separator === SLASH);
}

/** Refuses the `error` of `/error`, `app.error.Page` and `error_count`, but not Monolog's `app.ERROR`. */
function standsAlone(bytes: Buffer, start: number, from: number, to: number, end: number): boolean {
  const after = peek(bytes, to, end);
  if (after === ascii.UNDERSCORE) return false;
  if (isUpperCase(bytes[to - 1] ?? 0)) return true;
  const before = from > start ? bytes[from - 1] : SPACE;
  return before !== DOT && before !== SLASH && before !== DASH && after !== DOT && after !== DASH && after !== SLASH;
}

/** Whether the level that ends at `to` is set off as loggers do it: `INFO`, `[info]`, `info:` or `level=info`. */
function isLevelLabel(bytes: Buffer, from: number, to: number, end: number, wordsBefore: number): boolean {
  const after = peek(bytes, to, end);
  if (isUpperCase(bytes[to - 1] ?? 0) || after === ascii.CLOSE_BRACKET) return true;
  if (wordsBefore > 0) return bytes[from - 1] === ascii.EQUALS;
  return (after === COLON || after === ESCAPE) && !isUpperCase(bytes[from] ?? 0);
}

function isUpperCase(letter: number): boolean {
  return letter < 0x61;
}
