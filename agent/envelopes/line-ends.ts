import type { Encoding } from './charset.ts';
import { parseCri } from './cri.ts';
import { emptyRecord } from './record.ts';

/** What ends a file's first line. LF and CRLF end lines in any file, but a lone CR only where it ends the first. */
export type LineEndStyle = 'lf' | 'crlf' | 'cr';

const LF = 0x0a;
const CR = 0x0d;
const NOT_SOUGHT = -2;

/** Finds the line ends in one read of a file. Ask in rising order. */
export class LineEnds {
  /** The bytes that an ASCII character takes. */
  readonly width: number;
  readonly #bytes: Buffer;
  readonly #encoding: Encoding;
  #lf = NOT_SOUGHT;
  #cr = NOT_SOUGHT;

  constructor(bytes: Buffer, encoding: Encoding) {
    this.#bytes = bytes;
    this.#encoding = encoding;
    this.width = encoding.startsWith('utf-16') ? 2 : 1;
  }

  /** The index of the first line end from `from` on, or -1. The CR of a CRLF stays with its line. */
  next(from: number, style: LineEndStyle): number {
    if (this.#lf < from && this.#lf !== -1) this.#lf = this.#find(LF, from);
    if (style !== 'cr') return this.#lf;
    if (this.#cr < from && this.#cr !== -1) this.#cr = this.#find(CR, from);
    const after = this.#cr + this.width;
    // A CR that ends the read may yet be followed by LF.
    const isLone = this.#cr >= 0 && after + this.width <= this.#bytes.length && after !== this.#lf;
    return isLone && (this.#lf < 0 || this.#cr < this.#lf) ? this.#cr : this.#lf;
  }

  /** Undefined until the first line is whole. */
  style(): LineEndStyle | undefined {
    const end = this.next(0, 'cr');
    if (end < 0) return undefined;
    if (end === this.#lf) return this.#cr >= 0 && this.#cr < end ? 'crlf' : 'lf';
    // A CR inside a CRI record is the application's, as in a progress bar.
    const record = emptyRecord();
    const bytes = this.#bytes;
    return parseCri(bytes, 0, end, record) && !parseCri(bytes, end + 1, bytes.length, record) ? 'lf' : 'cr';
  }

  #find(code: number, from: number): number {
    const bytes = this.#bytes;
    if (this.width === 1) return bytes.indexOf(code, from);
    const low = this.#encoding === 'utf-16le' ? 0 : 1;
    for (let at = bytes.indexOf(code, from); at >= 0; at = bytes.indexOf(code, at + 1)) {
      if (at % 2 === low && bytes[at + 1 - 2 * low] === 0) return at - low;
    }
    return -1;
  }
}
