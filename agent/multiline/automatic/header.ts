import {
  APOSTROPHE,
  COLON,
  ESCAPE,
  isDigit,
  isLetter,
  peek,
  QUOTE,
  skipColour,
  skipDigits,
  skipLetters,
  skipNumerals,
  SPACE,
} from './ascii.ts';
import { isCaptionTime, isKlogLevel, isLevelLabel, isStamp, standsAlone } from './header-fields.ts';
import { HINT, Level, levelOfInitial, meaningOf } from './levels.ts';

/** How surely a line starts with a logger's header. */
export const Strength = {
  None: 0,
  /** A level, or a time some way in. The text of an exception can look like this too. */
  Loose: 1,
  /** A date or a time within the first two words. */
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
    this.strength = Strength.None;
    this.level = Level.Unknown;
    this.isCaption = false;
    this.shape = shapeOf(bytes, start, end);
    const stampEnd = this.#readToStamp(bytes, start, end);
    if (stampEnd > 0 && (this.level as Level) === Level.Unknown) this.level = levelAfterStamp(bytes, stampEnd, end);
  }

  /** Gives where the stamp's first digits end, or 0 if the line has no stamp. */
  #readToStamp(bytes: Buffer, start: number, end: number): number {
    const limit = Math.min(end, start + SCANNED_BYTES);
    let words = 0;
    for (let at = start; at < limit;) {
      const from = at;
      const byte = bytes[at++] ?? 0;
      if (isDigit(byte)) {
        at = skipDigits(bytes, at, limit);
        if (words > WORDS_BEFORE_LOOSE || !isStamp(bytes, from, at, end)) continue;
        this.strength = words <= WORDS_BEFORE_FIRM ? Strength.Firm : Strength.Loose;
        this.isCaption = isCaptionTime(bytes, start, from);
        return at;
      } else if (isLetter(byte)) {
        at = skipLetters(bytes, at, limit);
        if (this.level === Level.Unknown) this.#readWord(bytes, start, from, at, end, words);
        words++;
        const wordsToSettle = this.strength === Strength.None ? WORDS_BEFORE_LOOSE : WORDS_BEFORE_FIRM;
        if (this.level !== Level.Unknown && words > wordsToSettle) return 0;
      } else if (byte === ESCAPE) {
        at = skipColour(bytes, from, end);
      } else if (this.strength === Strength.None && startsProse(byte, peek(bytes, at, end))) {
        words = WORDS_BEFORE_LOOSE + 1;
      }
    }
    return 0;
  }

  #readWord(bytes: Buffer, start: number, from: number, to: number, end: number, wordsBefore: number): void {
    if (from === start && isKlogLevel(bytes, from, to, end)) {
      this.level = levelOfInitial(bytes[from] ?? 0);
      return;
    }
    const meaning = meaningOf(bytes, from, to);
    if (meaning === Level.Unknown || !standsAlone(bytes, start, from, to, end)) return;
    this.level = (meaning & ~HINT) as Level;
    if (meaning < HINT && wordsBefore <= WORDS_BEFORE_LOOSE && isLevelLabel(bytes, from, to, end, wordsBefore)) {
      this.strength = Strength.Loose;
    }
  }
}

/** Looks through the words that can still be header, up to a quoted request or message. */
function levelAfterStamp(bytes: Buffer, start: number, end: number): Level {
  const limit = Math.min(end, start + SCANNED_BYTES);
  for (let at = start, words = 0; at < limit && words <= WORDS_BEFORE_LOOSE;) {
    const from = at;
    const byte = bytes[at++] ?? 0;
    if (isLetter(byte)) {
      at = skipLetters(bytes, at, limit);
      if (at - from < 3) continue;
      const meaning = meaningOf(bytes, from, at);
      if (meaning !== Level.Unknown && standsAlone(bytes, start, from, at, end)) return (meaning & ~HINT) as Level;
      words++;
    } else if (byte === ESCAPE) {
      at = skipColour(bytes, from, end);
    } else if (byte === QUOTE && bytes[from - 1] === SPACE) {
      break;
    } else if (byte !== SPACE) {
      at = skipNumerals(bytes, at, limit);
    }
  }
  return Level.Unknown;
}

function shapeOf(bytes: Buffer, start: number, end: number): number {
  const limit = Math.min(end, start + SCANNED_BYTES);
  let shape = 0;
  for (let at = start, tokens = 0; at < limit;) {
    const byte = bytes[at++] ?? 0;
    if (byte === ESCAPE) at = skipColour(bytes, at - 1, end);
    if (byte <= SPACE) continue;
    const token = isDigit(byte) ? NUMBER : isLetter(byte) ? WORD : byte;
    shape = (shape << 8) | token;
    if (++tokens === SHAPE_TOKENS) break;
    if (token === NUMBER) at = skipDigits(bytes, at, limit);
    else if (token === WORD) at = skipLetters(bytes, at, limit);
  }
  return shape;
}

/** Whether the shape starts with a number or with punctuation, and so is more than the shape of any sentence. */
export function isDistinctive(shape: number): boolean {
  return shape >> 16 > WORD;
}

/** A time or a level after `: ` or in single quotes is part of what the line says. */
function startsProse(byte: number, next: number): boolean {
  return (byte === COLON && next === SPACE) || byte === APOSTROPHE;
}
