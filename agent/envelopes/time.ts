import type { LineOrigin } from '../event/line-origin.ts';

/** 9999-12-31T23:59:59Z: later times have no RFC 3339 form. */
const LAST_SECOND = 253_402_300_799;
const FIRST_SECOND = -62_167_219_200;
/** Makes any sum that it is a part of negative. */
const NOT_DIGITS = -1e9;

let knownDate = 0;
let knownMidnight = NaN;

/** Reads an RFC 3339 time into `origin`, and gives the index after it, or -1. */
export function parseTime(bytes: Buffer, at: number, end: number, origin: LineOrigin): number {
  if (end - at < 20 || bytes[at + 4] !== 0x2d || bytes[at + 7] !== 0x2d || bytes[at + 10] !== 0x54) return -1;
  if (bytes[at + 13] !== 0x3a || bytes[at + 16] !== 0x3a) return -1;
  const date = pair(bytes, at) * 1e6 + pair(bytes, at + 2) * 1e4 + pair(bytes, at + 5) * 100 + pair(bytes, at + 8);
  const clock = hoursAndMinutes(bytes, at + 11);
  const second = pair(bytes, at + 17);
  if (date < 0 || clock < 0 || second < 0 || second > 60) return -1;
  let seconds = midnightOf(date) + clock + second;

  let nanos = 0;
  at += 19;
  if (bytes[at] === 0x2e) {
    const first = ++at;
    for (; at < end; at++) {
      const digit = (bytes[at] ?? 0) - 0x30;
      if (digit < 0 || digit > 9) break;
      if (at - first < 9) nanos = nanos * 10 + digit;
    }
    if (at === first) return -1;
    for (let digits = at - first; digits < 9; digits++) nanos *= 10;
  }

  const zone = bytes[at++];
  if (zone !== 0x5a) {
    const shift = (zone === 0x2b || zone === 0x2d) && bytes[at + 2] === 0x3a ? hoursAndMinutes(bytes, at) : -1;
    if (shift < 0) return -1;
    seconds += zone === 0x2b ? -shift : shift;
    at += 5;
  }
  if (at > end || !(seconds >= FIRST_SECOND && seconds <= LAST_SECOND)) return -1;
  origin.seconds = seconds;
  origin.nanos = nanos;
  origin.enveloped = true;
  return at;
}

function pair(bytes: Buffer, at: number): number {
  const tens = (bytes[at] ?? 0) - 0x30;
  const ones = (bytes[at + 1] ?? 0) - 0x30;
  return tens < 0 || tens > 9 || ones < 0 || ones > 9 ? NOT_DIGITS : tens * 10 + ones;
}

/** `HH:MM` in seconds, or a negative number. */
function hoursAndMinutes(bytes: Buffer, at: number): number {
  const hours = pair(bytes, at);
  const minutes = pair(bytes, at + 3);
  return hours > 23 || minutes > 59 ? -1 : hours * 3600 + minutes * 60;
}

/** The seconds at the start of the day `YYYYMMDD`, or NaN if there is no such day. */
function midnightOf(date: number): number {
  if (date === knownDate) return knownMidnight;
  const month = (Math.floor(date / 100) % 100) - 1;
  const midnight = new Date(0);
  midnight.setUTCFullYear(Math.floor(date / 1e4), month, date % 100);
  knownDate = date;
  knownMidnight = midnight.getUTCMonth() === month ? midnight.getTime() / 1000 : NaN;
  return knownMidnight;
}
