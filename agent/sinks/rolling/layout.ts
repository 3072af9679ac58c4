import { randomBytes } from 'node:crypto';
import { posix } from 'node:path';
import { parseTemplate } from '../../../crds/template.ts';
import { shortHash } from '../../event/short-hash.ts';
import type { Context } from '../../runtime/context.ts';
import type { Origin } from '../sink.ts';

export const BOOKKEEPING = '_millrace';
/** File systems allow 255 bytes in a name, and a file's name needs room for what follows the template. */
const LONGEST_SEGMENT = 200;

export const randomId = (): string => randomBytes(6).toString('hex');

/** Splits a `path` option into the deepest folder that no event can change, and the template below it. */
export function splitPath(path: string): { root: string; template: string } {
  const parts = parseTemplate(path);
  const escape = parts.findIndex((part) => !('text' in part));
  const fixed = parts.slice(0, escape < 0 ? undefined : escape).map((part) => ('text' in part ? part.text : ''));
  const root = fixed.join('').replace(/[^/]*$/, '');
  const template = path.slice(root.replaceAll('%', '%%').length);
  return { root: root || '.', template: /(^|\/)$/.test(template) ? `${template}events` : template };
}

/** Cuts the segments of a path that are too long to be names. */
export function fitSegments(path: string): string {
  const fit = (segment: string): string =>
    Buffer.byteLength(segment) <= LONGEST_SEGMENT ? segment : fit(segment.slice(0, -1));
  return posix.normalize(path).split('/').map(fit).join('/');
}

/** The name that a sink's files and bookkeeping go under. */
export function ownerName({ namespace = 'default', name }: Context['pipeline'], sink: string): string {
  return `${namespace}.${name}.${sink}`;
}

/** The names of one sink's files, below the root of its store. */
export class Layout {
  /** Holds one ledger for each origin. */
  readonly folder: string;
  readonly #tag: string;
  readonly #closed: RegExp;

  constructor(owner: string) {
    this.folder = `${BOOKKEEPING}/${owner}`;
    this.#tag = shortHash(owner).slice(0, 8);
    this.#closed = new RegExp(`^(.*)\\.(\\d{13})-${this.#tag}-([0-9a-f]{12})\\.((?:json|log)(?:\\.gz)?|avro)$`, 's');
  }

  ledgerOf(origin: Origin): string {
    const name = origin.kind === 'kafka' ? `${origin.topic}.${origin.partition}` : origin.name;
    const safe = name.replace(/[^-.\w]/g, '_').slice(0, LONGEST_SEGMENT);
    return `${this.folder}/${origin.kind}.${safe === name ? name : `${safe}-${shortHash(name)}`}`;
  }

  /** A writer gives each of its files a later `stamp`, so the name is unique and sorts in the order of writing. */
  fileName(prefix: string, stamp: number, writer: string, extension: string): string {
    return `${prefix}.${String(stamp).padStart(13, '0')}-${this.#tag}-${writer}.${extension}`;
  }

  /** The parts of a closed file's name, if this sink gave it. */
  parse(path: string): { prefix: string; stamp: number; writer: string; extension: string } | undefined {
    const [, prefix, stamp, writer = '', extension = ''] = this.#closed.exec(path) ?? [];
    return prefix === undefined ? undefined : { prefix, stamp: Number(stamp), writer, extension };
  }
}

/** A data file as a commit record knows it. */
export interface FileEntry {
  /** Its name once it is closed. */
  path: string;
  /** How many of its bytes are committed. */
  length: number;
  /** While in use, its name starts with `_`. */
  hidden?: true;
}

/**
 * Where a data file can be. It only ever moves forward: from `staged`, where it waits for its first commit, to `inUse`,
 * then to `seized` if its writer failed, and last to `closed`.
 */
export function placesOf(ledger: string, file: FileEntry): Record<'staged' | 'inUse' | 'seized' | 'closed', string> {
  const name = posix.basename(file.path);
  return {
    staged: `${ledger}/_staged-${name}`,
    inUse: posix.join(posix.dirname(file.path), `${file.hidden ? '_' : ''}${name}.tmp`),
    seized: `${ledger}/_seized-${name}`,
    closed: file.path,
  };
}
