import { shortHash } from '../../event/short-hash.ts';
import type { Fingerprint } from './fingerprint.ts';

export interface SavedNames {
  count: number;
  recent: string[];
}

const REMEMBERED = 16;

/** Gives each file of one log the id that its events' ids start with. */
export class FileNames {
  readonly #log: string;
  #count: number;
  #recent: string[];

  /** `log` names the pod or host, and the live path. */
  constructor(log: string, { count, recent }: SavedNames = { count: 0, recent: [] }) {
    this.#log = log;
    this.#count = count;
    this.#recent = recent;
  }

  /**
   * The id comes from the first line, and so is the same after rotation, compression or the loss of saved positions.
   * A line with no time stamp may be a header that every file has, so then the inode counts too. A file that would
   * still get an earlier one's id is told apart by its number.
   */
  next({ firstLine = [0, 0, 0], timed }: Fingerprint, inode: string): string {
    const id = shortHash(this.#log, ...firstLine, timed ? '' : inode);
    const isTaken = this.#recent.includes(id);
    this.#recent = [...this.#recent.filter((other) => other !== id), id].slice(-REMEMBERED);
    this.#count++;
    return isTaken ? shortHash(id, this.#count) : id;
  }

  save(): SavedNames {
    return { count: this.#count, recent: this.#recent };
  }
}

/**
 * What the ids of a log's streams come from. Sinks drop what a stream has had before, so two readings share a seed only
 * when they start at the same byte of the same files.
 */
export function streamSeed(fileId: string, offset: number, files: readonly Fingerprint[]): string {
  return shortHash(fileId, offset, ...files.map(({ firstLine, head, timed }) => String(timed ? firstLine : head)));
}
