/** When and where a line began. The hot path reuses these objects, so keep a copy and not the one you were given. */
export interface LineOrigin {
  /** Since the Unix epoch. */
  seconds: number;
  nanos: number;
  /** Whether the time is the envelope's, and not the time of reading. */
  enveloped: boolean;
  /** The id of the file. */
  file: string;
  offset: number;
}

export function emptyOrigin(): LineOrigin {
  return { seconds: 0, nanos: 0, enveloped: false, file: '', offset: 0 };
}

export function copyOrigin(from: LineOrigin, to: LineOrigin = emptyOrigin()): LineOrigin {
  to.seconds = from.seconds;
  to.nanos = from.nanos;
  to.enveloped = from.enveloped;
  to.file = from.file;
  to.offset = from.offset;
  return to;
}

/** Gives a line the time of reading. */
export function stampNow(origin: LineOrigin, now: number): void {
  origin.seconds = Math.floor(now / 1000);
  origin.nanos = (now - origin.seconds * 1000) * 1e6;
  origin.enveloped = false;
}
