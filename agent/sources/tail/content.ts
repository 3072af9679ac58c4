import { closeSync, constants, fstatSync, openSync, readSync, realpathSync, statSync } from 'node:fs';
import { codeOf } from '../../runtime/errors.ts';
import { ArchiveContent } from './archive.ts';
import { inodeOf, isArchive, type Entry } from './entry.ts';

/** The text of an open file. It stays readable after the file is renamed or deleted. */
export interface Content {
  /** Fills `into` from `position`, and gives the count. It is short only at the end. */
  read(into: Buffer, position: number): number | Promise<number>;
  /** The text's length. For an archive it is what the trailer claims, which wraps at 4 GiB. */
  size(): number;
  /** Why a short read stopped before the true end: an archive is still being written, or was cut short. */
  readonly damage?: string | undefined;
  close(): void;
}

/** The file is no longer where it was seen. The next look at its folder will tell what became of it. */
export class Moved extends Error {}

/** Opens the very file that was listed. With a `root`, a link that leads out of that folder is refused. */
export function openContent({ path, inode }: Pick<Entry, 'path' | 'inode'>, root: string | undefined): Content {
  let fd: number;
  try {
    fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  } catch (error) {
    throw codeOf(error) === 'ENOENT' ? new Moved() : error;
  }
  try {
    if (inodeOf(fstatSync(fd, { bigint: true })) !== inode) throw new Moved();
    if (root !== undefined) confine(path, inode, root);
  } catch (error) {
    closeSync(fd);
    throw error;
  }
  return isArchive(path) ? new ArchiveContent(fd) : plainContent(fd);
}

function confine(path: string, inode: string, root: string): void {
  const real = realpathSync(path);
  if (!real.startsWith(`${realpathSync(root)}/`)) throw new Error('it is a link that leads out of the shared folder');
  if (inodeOf(statSync(real, { bigint: true })) !== inode) throw new Moved();
}

function plainContent(fd: number): Content {
  return {
    read: (into, position) => readSync(fd, into, 0, into.length, position),
    size: () => fstatSync(fd).size,
    close: () => {
      closeSync(fd);
    },
  };
}
