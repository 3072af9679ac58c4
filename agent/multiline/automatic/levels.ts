/** What a line says of its own severity. A trace is likely after an alarm, and unlikely after a calm line. */
export const Level = { Unknown: 0, Calm: 1, Alarm: 2 } as const;
export type Level = (typeof Level)[keyof typeof Level];

/** Set in `meaningOf`'s result for a word that tells of trouble but is no level's name, such as "failed". */
export const HINT = 4;
export const LONGEST_LEVEL = 11;

const CALM = 'trace trce trc debug dbug dbg debu verbose info inf information notice config fine finer finest success';
const ALARM = 'warn warning wrn error err erro eror severe fatal ftl fata critical crit alert emergency fail dpanic';
const HINTS = 'failed failure exception panic recovered uncaught unhandled cannot unable crash';

const SLOTS = 1024;
const keys = new Int32Array(SLOTS);
const meanings = new Uint8Array(SLOTS);

/** Folds one more letter, in either case, into a word's key. Start from 0. */
export function extendKey(key: number, letter: number): number {
  return (Math.imul(key, 37) + (letter & 0x1f)) | 0;
}

function slotOf(key: number): number {
  let slot = key & (SLOTS - 1);
  while (keys[slot] !== 0 && keys[slot] !== key) slot = (slot + 1) & (SLOTS - 1);
  return slot;
}

/** A `Level`, perhaps with `HINT` set. */
export function meaningOf(key: number): number {
  return meanings[slotOf(key)] ?? Level.Unknown;
}

function define(words: string, meaning: number): void {
  for (const word of words.split(' ')) {
    const key = Buffer.from(word).reduce(extendKey, 0);
    const slot = slotOf(key);
    keys[slot] = key;
    meanings[slot] = meaning;
  }
}

define(CALM, Level.Calm);
define(ALARM, Level.Alarm);
define(HINTS, Level.Alarm | HINT);

/** The level of klog's one-letter form, as in `E1221`. */
export function levelOfInitial(letter: number): Level {
  if (letter === 0x49) return Level.Calm;
  return letter === 0x57 || letter === 0x45 || letter === 0x46 ? Level.Alarm : Level.Unknown;
}
