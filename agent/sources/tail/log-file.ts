import type { Layout } from '../log-decoder.ts';
import { Moved, openContent, type Content } from './content.ts';
import type { Descriptors, Holder } from './descriptors.ts';
import { isArchive, type Entry } from './entry.ts';
import { fingerprintOf, hasSamples, HEAD_BYTES, readHead, type Fingerprint } from './fingerprint.ts';

/** All that is saved about one file. */
export interface FileState {
  /** Given when reading begins. */
  id?: string;
  path: string;
  inode: string;
  /** It had the live name when it was last seen. */
  live: boolean;
  offset: number;
  /** The most text that it was seen to have. */
  size: number;
  print: Fingerprint;
  layout: Layout;
  modified?: number;
  /** An archive that needs no more reading. */
  finished?: boolean;
  /** It was truncated, so its inode now holds another file's text. */
  truncated?: boolean;
  /** It went from live to deleted between two looks, so more may have been written than was seen. */
  doubtful?: boolean;
  /** Bytes past `size` that it once had, and that were not read. */
  lost?: number;
  /** A crash may have come after more of it was delivered than `offset` says. Reading it to its end settles that. */
  replaying?: boolean;
  /** How much was delivered of it, or after it, can no longer be told. */
  unsettled?: boolean;
  /** Copies of it that stand beside it, by inode and size. They are not read. */
  copies?: string[];
}

export interface Access {
  readonly descriptors: Descriptors;
  /** No file outside this folder is opened. */
  readonly root?: string | undefined;
}

const BLOCK_BYTES = 4096;

/** One file of a log, followed through renames, copies and compression. */
export class LogFile implements Holder {
  readonly state: FileState;
  /** Since when no name has led to it. */
  missingSince: number | undefined;
  /** When it was first, and last, seen with text that had not been read. */
  waitingSince: number;
  grewAt: number;
  readonly #access: Access;
  #content: Content | undefined;
  #contentIsArchive = false;
  #checked: Entry | undefined;

  constructor(state: FileState, access: Access, now: number) {
    this.state = state;
    this.#access = access;
    this.waitingSince = this.grewAt = now;
  }

  static at({ path, inode, live }: Pick<Entry, 'path' | 'inode' | 'live'>, access: Access, now: number): LogFile {
    return new LogFile({ path, inode, live, offset: 0, size: 0, print: {}, layout: {} }, access, now);
  }

  get isListed(): boolean {
    return this.missingSince === undefined;
  }

  get isOpen(): boolean {
    return this.#content !== undefined;
  }

  get isReadable(): boolean {
    return this.isListed || this.isOpen;
  }

  get isArchive(): boolean {
    return isArchive(this.state.path);
  }

  get damage(): string | undefined {
    return this.#content?.damage;
  }

  get hasUnread(): boolean {
    return this.isArchive ? !this.state.finished : this.state.size > this.state.offset;
  }

  /** It ends inside a line, just where a buffered writer's block would. The rest may take long to come. */
  get endsMidBlock(): boolean {
    const { size, offset, layout } = this.state;
    return size % BLOCK_BYTES === 0 && offset > 0 && size > offset && !layout.piece && !layout.enveloped;
  }

  open(): Content {
    if (this.#content) return this.#content;
    this.#content = openContent(this.state, this.#access.root);
    this.#contentIsArchive = this.isArchive;
    this.#access.descriptors.add(this);
    return this.#content;
  }

  close(): void {
    this.#content?.close();
    this.#content = undefined;
    this.#access.descriptors.delete(this);
  }

  /** Reads at its position. Throws `Moved` if the file has been truncated, even if it has grown back since. */
  async read(into: Buffer): Promise<Buffer> {
    const content = this.open();
    const { offset, print } = this.state;
    const count = await content.read(into, offset);
    // The check comes second: bytes that pass it cannot be from after a truncation.
    if (count > 0 && !this.#contentIsArchive && !(await hasSamples(content, print.head, print.tail))) {
      this.#checked = undefined;
      throw new Moved();
    }
    this.sawSize(offset + count, Date.now());
    return into.subarray(0, count);
  }

  /** Takes `entry`, which has its inode, as its present name. Gives false if the text is no longer this file's. */
  async stayAt(entry: Entry, now: number): Promise<boolean> {
    const { state } = this;
    const isUnchanged = entry.size === this.#checked?.size && entry.modified === this.#checked.modified;
    state.path = entry.path;
    if (!isUnchanged && !(await this.#check(now))) return false;
    if (this.isArchive && state.finished && state.modified !== entry.modified && state.offset > 0)
      state.finished = false;
    state.modified = entry.modified;
    state.live = entry.live;
    state.doubtful = false;
    this.missingSince = undefined;
    this.#checked = entry;
    return true;
  }

  /** Takes a copy or an archive as its home. An open descriptor of the original still serves, and is cheaper. */
  moveTo(entry: Entry, size: number): void {
    const { state } = this;
    if (!isArchive(entry.path) || this.#contentIsArchive) this.close();
    if (state.truncated && size < state.size) {
      // What was written between the copy and the truncation is in neither file.
      state.lost = state.size - Math.max(size, state.offset);
      Object.assign(state, { size, offset: Math.min(size, state.offset), print: {} });
    }
    Object.assign(state, { path: entry.path, inode: entry.inode, modified: entry.modified, truncated: false });
    if (this.isArchive) state.finished = size === state.offset % 2 ** 32;
    this.missingSince = undefined;
    this.#checked = undefined;
  }

  /** No name leads to it. While it is open, what its writer adds can still be read. */
  async vanish(now: number): Promise<void> {
    this.missingSince ??= now;
    if (this.#content && !this.#contentIsArchive && !(await this.#check(now))) this.abandonInode();
  }

  /** Its inode holds other text now. Only a copy can stand in for it. */
  abandonInode(): void {
    this.state.truncated = true;
    this.state.unsettled ||= this.state.replaying;
    this.close();
  }

  sawSize(size: number, now: number): void {
    if (size <= this.state.size) return;
    if (!this.hasUnread) this.waitingSince = now;
    this.state.size = size;
    this.grewAt = now;
  }

  async #check(now: number): Promise<boolean> {
    const { print } = this.state;
    if (this.isArchive && print.head) return true;
    const content = this.open();
    if (!this.isArchive) {
      const size = content.size();
      if (size < this.state.size || !(await hasSamples(content, print.head, print.tail))) return false;
      this.sawSize(size, now);
    }
    if ((print.head?.[1] ?? 0) < HEAD_BYTES) Object.assign(print, fingerprintOf(await readHead(content)));
    if (this.#contentIsArchive) this.close();
    return true;
  }
}
