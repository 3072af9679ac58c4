import { readdirSync, realpathSync, type Dirent } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { codeOf } from '../../runtime/errors.ts';
import type { Place, Step } from '../place.ts';
import { entryAt, type Entry } from './entry.ts';
import { liveNameOf, oldestFirst } from './rotation.ts';

/** What is already being followed. */
export interface Known {
  has(log: string): boolean;
  /** The log that has this file, under whatever name. */
  ownerOf(entry: Entry): string | undefined;
  /** Whether a file of this name is one that the pipeline itself writes. */
  isOutput(name: string): boolean;
}

/** The kubelet's archives in the making, and compression that cannot be read. */
const PASSED_OVER = /\.(tmp|bz2|xz|zst|lz4|zip)$/;

/** One look at the folders of all sources. A file belongs to one log, however many names lead to it. */
export class Listing {
  /** By the path of the live file, which may be missing. */
  readonly logs = new Map<string, Entry[]>();
  /** The folders in which a change can matter. */
  readonly folders = new Set<string>();
  readonly unreadable = new Map<string, unknown>();
  readonly #known: Known;
  readonly #inodes = new Set<string>();
  readonly #read = new Map<string, Dirent[]>();

  constructor(places: readonly Place[], known: Known) {
    this.#known = known;
    for (const { base, steps } of places) this.#walk(base, steps);
    for (const entries of this.logs.values()) entries.sort(oldestFirst);
  }

  /** The same for two looks between which no file came, went or was renamed. */
  get signature(): string {
    return [...this.logs.values()].flatMap((entries) => entries.map(({ path, inode }) => path + inode)).join();
  }

  #walk(folder: string, [step, ...rest]: readonly Step[]): void {
    if (step === undefined) return;
    if (rest.length === 0) {
      this.#collect(folder, typeof step === 'string' ? (name) => name === step : step);
    } else if (step === '**') {
      this.#walk(folder, rest);
      for (const child of this.#children(folder)) {
        if (child.isDirectory() && !child.name.startsWith('.')) this.#walk(join(folder, child.name), [step, ...rest]);
      }
    } else if (typeof step === 'string') {
      this.#walk(join(folder, step), rest);
    } else {
      for (const child of this.#children(folder)) {
        if (!child.isFile() && step(child.name)) this.#walk(join(folder, child.name), rest);
      }
    }
  }

  #collect(folder: string, matches: (name: string) => boolean, linkedFrom?: string): void {
    const children = this.#children(folder);
    const names = new Set(children.map(({ name }) => name));
    for (const child of children) {
      const { name } = child;
      // While both are there, the archive may be unfinished.
      if (name.endsWith('.gz') && names.has(name.slice(0, -3))) continue;
      const isMatch = matches(name) && !PASSED_OVER.test(name);
      const live = liveNameOf(name);
      const isRotated =
        live !== undefined &&
        matches(live.name) &&
        (live.isSure ||
          (live.isSuffixed && !isMatch) ||
          names.has(live.name) ||
          this.#known.has(join(folder, live.name)));
      if ((!isRotated && !isMatch) || this.#known.isOutput(name)) continue;
      const log = linkedFrom ?? join(folder, isRotated ? live.name : name);
      try {
        const path = join(folder, name);
        if (isRotated || !child.isSymbolicLink()) this.#add(log, entryAt(path, !isRotated));
        else this.#followLink(log, realpathSync(path));
      } catch (error) {
        if (codeOf(error) !== 'ENOENT') this.unreadable.set(join(folder, name), error);
      }
    }
  }

  /** A link's target is rotated beside itself, not beside the link. */
  #followLink(log: string, target: string): void {
    this.#add(log, entryAt(target, true));
    this.#collect(dirname(target), (name) => name === basename(target), log);
    // A folder that can be passed through but not listed, as Docker's, still gives the live file.
    this.unreadable.delete(dirname(target));
  }

  #add(log: string, entry: Entry | undefined): void {
    if (!entry || this.#inodes.has(entry.inode)) return;
    this.#inodes.add(entry.inode);
    const owner = this.#known.ownerOf(entry) ?? log;
    const entries = this.logs.get(owner) ?? [];
    entries.push(owner === log ? entry : { ...entry, live: false });
    this.logs.set(owner, entries);
  }

  #children(folder: string): Dirent[] {
    let children = this.#read.get(folder);
    if (children) return children;
    try {
      children = readdirSync(folder, { withFileTypes: true });
      this.folders.add(folder);
    } catch (error) {
      children = [];
      if (!['ENOENT', 'ENOTDIR'].includes(codeOf(error) ?? '')) this.unreadable.set(folder, error);
    }
    this.#read.set(folder, children);
    return children;
  }
}
