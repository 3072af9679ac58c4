import type { Allowance } from './allowance.ts';
import type { Range } from './ranges.ts';

const PAGE_BITS = 8192;
const PAGE_COST = PAGE_BITS / 8 + 300;
const FULL_PAGE_COST = 50;

interface Page {
  bits: Uint8Array;
  count: number;
}

const FULL: Page = { bits: new Uint8Array(PAGE_BITS / 8).fill(0xff), count: PAGE_BITS };

/**
 * A set of sequence numbers. One unbroken run, which is what a sound stream gives, takes no memory however long it is.
 * Numbers apart from it take a bit each, in pages that are let go once they are full.
 */
export class SequenceSet implements Iterable<Range> {
  readonly #allowance: Allowance;
  #first = 0;
  #next = 0;
  #pages: Map<number, Page> | undefined;

  constructor(allowance: Allowance) {
    this.#allowance = allowance;
  }

  /** False when the set had it already. */
  add(sequence: number): boolean {
    if (this.#first === this.#next) this.#first = this.#next = sequence;
    if (sequence >= this.#first && sequence < this.#next) return false;
    // Once there are pages the run stays as it is, so that no number is in both.
    if (sequence !== this.#next || this.#pages) return this.#addToPage(sequence);
    this.#next++;
    return true;
  }

  *[Symbol.iterator](): Generator<Range> {
    let open: [number, number] | undefined;
    for (const [first, last] of this.#pieces()) {
      if (open?.[1] === first - 1) {
        open[1] = last;
        continue;
      }
      if (open) yield open;
      open = [first, last];
    }
    if (open) yield open;
  }

  #addToPage(sequence: number): boolean {
    const pages = (this.#pages ??= new Map<number, Page>());
    const bit = sequence % PAGE_BITS;
    const index = (sequence - bit) / PAGE_BITS;
    let page = pages.get(index);
    if (!page) {
      this.#allowance.take(PAGE_COST);
      pages.set(index, (page = { bits: new Uint8Array(PAGE_BITS / 8), count: 0 }));
    }
    if (hasBit(page, bit)) return false;
    page.bits[bit >> 3] = (page.bits[bit >> 3] ?? 0) | (1 << (bit & 7));
    if (++page.count === PAGE_BITS) {
      pages.set(index, FULL);
      this.#allowance.giveBack(PAGE_COST - FULL_PAGE_COST);
    }
    return true;
  }

  /** Sorted ranges, of which neighbours may touch. */
  *#pieces(): Generator<Range> {
    let run: Range | undefined = this.#first < this.#next ? [this.#first, this.#next - 1] : undefined;
    for (const [index, page] of [...(this.#pages ?? [])].sort(([a], [b]) => a - b)) {
      for (const piece of rangesOf(page, index * PAGE_BITS)) {
        if (run && run[0] < piece[0]) {
          yield run;
          run = undefined;
        }
        yield piece;
      }
    }
    if (run) yield run;
  }
}

function hasBit({ bits }: Page, bit: number): boolean {
  return ((bits[bit >> 3] ?? 0) & (1 << (bit & 7))) !== 0;
}

function* rangesOf(page: Page, base: number): Generator<Range> {
  for (let bit = 0; bit < PAGE_BITS; bit++) {
    if (!hasBit(page, bit)) continue;
    const first = bit;
    if (page === FULL) bit = PAGE_BITS - 1;
    else while (hasBit(page, bit + 1)) bit++;
    yield [base + first, base + bit];
  }
}
