import { statSync, type BigIntStats } from 'node:fs';

/** A regular file, as one look at a folder found it. */
export interface Entry {
  readonly path: string;
  /** The inode and its birth time, so that a reused number is another file. */
  readonly inode: string;
  readonly size: number;
  readonly modified: number;
  /** Whether it has the log's own name, and not a rotated one. */
  readonly live: boolean;
}

export function inodeOf({ dev, ino, birthtimeNs }: BigIntStats): string {
  // A device's number can change at a reboot, so it counts only where the file system keeps no birth times.
  return `${ino.toString()}:${(birthtimeNs || dev).toString()}`;
}

/** Follows links. Gives nothing for what is missing, or is no regular file. */
export function entryAt(path: string, live: boolean): Entry | undefined {
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
  if (!stats?.isFile()) return undefined;
  return { path, live, inode: inodeOf(stats), size: Number(stats.size), modified: Number(stats.mtimeNs) / 1e6 };
}

export function isArchive(path: string): boolean {
  return path.endsWith('.gz');
}
