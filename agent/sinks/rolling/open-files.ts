import type { EventView } from '../../event/view.ts';
import { Blocks } from './blocks.ts';
import type { FileEntry } from './layout.ts';
import type { Workspace } from './workspace.ts';

/** A file that a writer is filling. */
export interface OpenFile {
  /** What the template gave. */
  readonly prefix: string;
  readonly pending: Blocks;
  /** What is committed. Nothing before the first commit. */
  entry: FileEntry | undefined;
  count: number;
  readonly openedAt: number;
  writtenAt: number;
  /** It takes no more events, and the next commit closes it. */
  isFull: boolean;
}

/** Sorts one origin's events into files, and says when each is to be closed. It does no I/O. */
export class OpenFiles {
  /** In the order in which they were opened. */
  readonly all = new Set<OpenFile>();
  pendingBytes = 0;
  readonly #workspace: Workspace;
  /** The files that take events, with the one least recently written to first. */
  readonly #byPrefix = new Map<string, OpenFile>();
  #latest: OpenFile | undefined;

  constructor(workspace: Workspace) {
    this.#workspace = workspace;
  }

  add(event: EventView, lines: Buffer, start: number, end: number, now: number): void {
    const { template, format } = this.#workspace;
    const prefix = template.render(event);
    const file = this.#latest?.prefix === prefix && !this.#latest.isFull ? this.#latest : this.#switchTo(prefix, now);
    const before = file.pending.length;
    format.add(file.pending, event, lines, start, end);
    this.pendingBytes += file.pending.length - before;
    file.count++;
    file.writtenAt = now;
    this.checkSize(file);
  }

  /** What pending events will shrink to is not known, so a compressed file is measured only by what is committed. */
  checkSize(file: OpenFile): void {
    const { roll, format } = this.#workspace;
    const size = (file.entry?.length ?? 0) + (format.isCompressed ? 0 : file.pending.length);
    if (size >= roll.size || file.count >= roll.count) this.#finish(file);
  }

  /** When the first file becomes too old or too idle. */
  get nextDue(): number {
    let due = Infinity;
    for (const file of this.all) due = Math.min(due, this.#dueAt(file));
    return due;
  }

  finishDue(now: number): void {
    for (const file of this.all) if (this.#dueAt(file) <= now) this.#finish(file);
  }

  dropPending(): void {
    for (const file of this.all) file.pending.clear();
    this.pendingBytes = 0;
  }

  #dueAt({ openedAt, writtenAt }: OpenFile): number {
    const { age, idle } = this.#workspace.roll;
    return Math.min(openedAt + age, writtenAt + idle);
  }

  #switchTo(prefix: string, now: number): OpenFile {
    const { pool, maxOpenFiles } = this.#workspace;
    const file = this.#byPrefix.get(prefix) ?? {
      ...{ prefix, pending: new Blocks(pool), entry: undefined },
      ...{ count: 0, openedAt: now, writtenAt: now, isFull: false },
    };
    this.all.add(file);
    this.#byPrefix.delete(prefix);
    this.#byPrefix.set(prefix, file);
    if (this.#byPrefix.size > maxOpenFiles) this.#finish(this.#byPrefix.values().next().value as OpenFile);
    return (this.#latest = file);
  }

  #finish(file: OpenFile): void {
    if (!file.isFull) this.#byPrefix.delete(file.prefix);
    file.isFull = true;
  }
}
