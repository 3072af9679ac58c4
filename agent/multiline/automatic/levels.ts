/** What a line says of its own severity. A trace is likely after an alarm, and unlikely after a calm line. */
export const Level = { Unknown: 0, Calm: 1, Alarm: 2 } as const;
export type Level = (typeof Level)[keyof typeof Level];

/** Set in `meaningOf`'s result for a word that tells of trouble but is no level's name, such as "failed". */
export const HINT = 4;

const CALM = 'trace trce trc debug dbug dbg debu verbose info inf information notice config fine finer finest success';
const ALARM = 'warn warning wrn error err erro eror severe fatal ftl fata critical crit alert emergency fail dpanic';
const HINTS = 'failed failure exception panic recovered uncaught unhandled cannot unable crash';

const SHORTEST_WORD = 3;
const LONGEST_WORD = 11;
const SLOTS = 1024;
const keys = new Int32Array(SLOTS);
const meanings = new Uint8Array(SLOTS);

/** The length, the first three letters and the last two, in either case: enough to tell a level from other words. */
function keyOf(bytes: Buffer, from: number, to: number): number {
  const head = (letter(bytes, from) << 10) | (letter(bytes, from + 1) << 5) | letter(bytes, from + 2);
  return ((to - from) << 25) | (head << 10) | (letter(bytes, to - 2) << 5) | letter(bytes, to - 1);
}

function letter(bytes: Buffer, at: number): number {
  return (bytes[at] ?? 0) & 0x1f;
}

function slotOf(key: number): number {
  let slot = (key ^ (key >> 13)) & (SLOTS - 1);
  while (keys[slot] !== 0 && keys[slot] !== key) slot = (slot + 1) & (SLOTS - 1);
  return slot;
}

/** The `Level` that the word `from..to` names, perhaps with `HINT` set. */
export function meaningOf(bytes: Buffer, from: number, to: number): number {
  if (to - from < SHORTEST_WORD || to - from > LONGEST_WORD) return Level.Unknown;
  return meanings[slotOf(keyOf(bytes, from, to))] ?? Level.Unknown;
}

function define(words: string, meaning: number): void {
  for (const word of words.split(' ')) {
    const key = keyOf(Buffer.from(word), 0, word.length);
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
