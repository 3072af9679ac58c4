import { ByteList } from '../event/byte-list.ts';
import { copyOrigin, emptyOrigin, type LineOrigin } from '../event/line-origin.ts';
import type { StreamWriter } from '../event/stream-writer.ts';
import type { Rejoiner } from '../multiline/rejoiner.ts';
import { wholeCharacters, type Charset } from './charset.ts';

/** `passing` is a line over the limit, whose start has gone on. `cut` is one that was flushed before its end came. */
type Phase = 'between' | 'gathering' | 'passing' | 'cut';

export interface SavedFragments {
  phase: Phase;
  text: string;
  undecoded: string;
  origin: LineOrigin;
}

const CR = 0x0d;
const NOTHING = Buffer.alloc(0);

/** Joins one stream's fragments into lines, as bytes, since a runtime may cut inside a character. */
export class FragmentJoiner {
  readonly #writer: StreamWriter;
  readonly #rejoiner: Rejoiner;
  readonly #maxBytes: number;
  readonly #text = new ByteList();
  readonly #origin = emptyOrigin();
  #undecoded = NOTHING;
  #phase: Phase = 'between';

  constructor(writer: StreamWriter, rejoiner: Rejoiner, maxBytes: number) {
    this.#writer = writer;
    this.#rejoiner = rejoiner;
    this.#maxBytes = maxBytes;
  }

  /** Where the line began that has not ended yet, if there is one. */
  get waiting(): LineOrigin | undefined {
    return this.#phase === 'gathering' || this.#phase === 'passing' ? this.#origin : undefined;
  }

  add(bytes: Buffer, start: number, end: number, final: boolean, origin: LineOrigin): void {
    if (this.#phase === 'cut') {
      if (start === end || (final && end - start === 1 && bytes[start] === CR)) {
        if (final) this.#phase = 'between';
        return;
      }
      this.#writer.resumeLine();
      this.#phase = 'between';
    }
    if (this.#phase === 'between') {
      if (final) {
        this.#rejoiner.startLine(bytes, start, end > start && bytes[end - 1] === CR ? end - 1 : end, origin);
        this.#rejoiner.endLine();
        return;
      }
      copyOrigin(origin, this.#origin);
      this.#phase = 'gathering';
    }
    this.#text.append(bytes, start, end);
    if (final || this.#phase === 'passing' || this.#text.length > this.#maxBytes + 1) this.#pass(final);
  }

  /** As `add`, for bytes in a legacy charset. */
  addEncoded(bytes: Buffer, final: boolean, origin: LineOrigin, charset: Charset): void {
    const all = Buffer.concat([this.#undecoded, bytes]);
    const length = final ? all.length : wholeCharacters(all, charset);
    this.#undecoded = Buffer.from(all.subarray(length));
    const text = Buffer.from(charset.decode(all.subarray(0, length)));
    this.add(text, 0, text.length, final, origin);
  }

  /** Passes on a line whose end has not come. The caller must flush the rejoiner before any more is added. */
  cut(): void {
    if (!this.waiting) return;
    this.#pass(true);
    this.#phase = 'cut';
  }

  save(): SavedFragments | undefined {
    if (this.#phase === 'between') return undefined;
    const undecoded = this.#undecoded.toString('base64');
    return { phase: this.#phase, text: this.#text.save(), undecoded, origin: copyOrigin(this.#origin) };
  }

  restore({ phase, text, undecoded, origin }: SavedFragments): void {
    this.#phase = phase;
    this.#text.restore(text);
    this.#undecoded = Buffer.from(undecoded, 'base64');
    copyOrigin(origin, this.#origin);
  }

  #pass(final: boolean): void {
    const text = this.#text;
    // A last CR is kept back until it is known not to be half of the line's end.
    const end = text.length > 0 && text.bytes[text.length - 1] === CR ? text.length - 1 : text.length;
    if (this.#phase === 'gathering') this.#rejoiner.startLine(text.bytes, 0, end, this.#origin);
    else this.#rejoiner.extendLine(text.bytes, 0, end);
    this.#phase = final ? 'between' : 'passing';
    if (final) {
      text.clear();
      this.#rejoiner.endLine();
    } else {
      text.drop(end);
    }
  }
}
