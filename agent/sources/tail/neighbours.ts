// Searches the folder of a file that has gone missing, beyond the names that its source follows.
import { readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { entryAt, type Entry } from './entry.ts';
import type { FileState, LogFile } from './log-file.ts';

/** Finds a file that was renamed to something other than a rotated name. The folder is searched only once for it. */
export function findRenamed({ state, isListed }: LogFile): Entry | undefined {
  const isIt = (entry: Entry | undefined): boolean => entry?.inode === state.inode;
  const unmoved = tryEntry(state.path);
  if (isIt(unmoved)) return unmoved;
  return isListed ? neighbours(state.path, '').find(isIt) : undefined;
}

/** Whether a live file was rotated since it was last seen: `app.log.1.xz` or `app-1.log.zip` is newer than that. */
export function hasNewerNamesake({ path, modified = 0 }: FileState): boolean {
  const name = basename(path);
  const stem = name.replace(/\.[^.]*$/, '');
  const ending = name.slice(stem.length);
  return neighbours(path, stem).some((entry) => {
    const rest = basename(entry.path).slice(stem.length);
    const isRotated = rest.startsWith(ending)
      ? /^[-._]/.test(rest.slice(ending.length))
      : /^[-._]\d.*\.(gz|zip|xz|bz2|zst)$/.test(rest);
    return isRotated && entry.modified >= modified;
  });
}

function neighbours(path: string, prefix: string): Entry[] {
  const folder = dirname(path);
  try {
    return readdirSync(folder).flatMap((name) => (name.startsWith(prefix) && tryEntry(join(folder, name))) || []);
  } catch {
    return [];
  }
}

function tryEntry(path: string): Entry | undefined {
  try {
    return entryAt(path, false);
  } catch {
    return undefined;
  }
}
