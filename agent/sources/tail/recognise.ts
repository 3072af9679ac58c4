// Works out which of a log's files is which, after any number of rotations.
import { ARCHIVE_PATIENCE_MS } from './archive.ts';
import { Moved, openContent, type Content } from './content.ts';
import { isArchive, type Entry } from './entry.ts';
import { hasSamples, HEAD_BYTES, reach, type Fingerprint } from './fingerprint.ts';
import { holdsFile, isPrefixOf } from './likeness.ts';
import { LogFile, type Access } from './log-file.ts';
import { findRenamed, hasNewerNamesake } from './neighbours.ts';

export interface Look {
  /** The log's names, oldest first. */
  readonly entries: readonly Entry[];
  readonly access: Access;
  readonly now: number;
  /** Told of a file that cannot be opened. The others go on without it. */
  readonly unreadable: (path: string, error: unknown) => void;
}

/** Brings `files` up to date, oldest first. Throws `Moved` if a rotation is under way, and must then be called again. */
export async function recognise(files: LogFile[], look: Look): Promise<void> {
  const unclaimed = new Set(look.entries);
  const live = files.find(({ state, isListed }) => state.live && isListed);
  const before = live && { print: { ...live.state.print }, size: live.state.size };

  await findByInode(files, unclaimed, look);
  await findByText(files, unclaimed, look);
  if (live?.isListed && live.state.live && before) await sortOutCopies(live, before, unclaimed, look);
  const isCopy = (entry: Entry): boolean => files.some(({ state }) => state.copies?.includes(copyName(entry)));
  for (const entry of unclaimed) {
    if (entry.live || !isCopy(entry)) await add(files, entry, look);
  }

  // Pruning takes the oldest first, so files that were never seen can be missing only before all that remain.
  const gone = files.find(({ state, isListed }) => state.live && !isListed);
  if (gone && !files.slice(0, files.indexOf(gone)).some((file) => file.isListed)) {
    gone.state.doubtful ||= hasNewerNamesake(gone.state);
  }
}

async function findByInode(files: readonly LogFile[], unclaimed: Set<Entry>, { entries, now }: Look): Promise<void> {
  for (const file of files) {
    const { inode, truncated } = file.state;
    const entry = truncated ? undefined : (entries.find((other) => other.inode === inode) ?? findRenamed(file));
    if (entry && (await file.stayAt(entry, now))) {
      unclaimed.delete(entry);
      continue;
    }
    if (entry) file.abandonInode();
    await file.vanish(now);
  }
}

/** Finds files again that were copied or compressed. */
async function findByText(files: readonly LogFile[], unclaimed: Set<Entry>, look: Look): Promise<void> {
  // The file that is known furthest chooses first: a short one may be no more than another's beginning.
  const missing = files.filter((file) => !file.isListed).sort((a, b) => reach(b.state.print) - reach(a.state.print));
  for (const file of missing) {
    // One that was empty has no text to go by. It is the oldest new archive, unless pruning has been at work.
    const isEmpty = !file.state.print.head;
    if (isEmpty && (!file.state.live || missing.some((other) => other !== file && !other.isListed))) continue;
    for (const entry of [...unclaimed].slice(0, isEmpty ? 1 : undefined)) {
      const isFound = await inspect(entry, look, async (content) => {
        const holds = isEmpty ? isArchive(entry.path) : await holdsFile(entry, content, file.state);
        if (holds) file.moveTo(entry, content.size());
        return holds;
      });
      if (!isFound) continue;
      unclaimed.delete(entry);
      await file.stayAt(entry, look.now);
      break;
    }
  }
}

/**
 * A new sibling of a live file that is still in place is logrotate's copy of it. While the live file begins with all
 * of the copy, it has not been truncated. Otherwise it has, and only looked the same for having the same header.
 */
async function sortOutCopies(
  live: LogFile,
  before: { print: Fingerprint; size: number },
  unclaimed: Set<Entry>,
  look: Look,
): Promise<void> {
  const { state } = live;
  const copies: string[] = [];
  for (const entry of unclaimed) {
    const isOriginal = await inspect(entry, look, async (content) => {
      if (state.copies?.includes(copyName(entry)) || (await isPrefixOf(content, live.open()))) {
        copies.push(copyName(entry));
        return false;
      }
      const { print } = before;
      if (!print.head || reach(print) >= HEAD_BYTES || !(await hasSamples(content, print.head, print.tail)))
        return false;
      live.abandonInode();
      Object.assign(state, before);
      live.moveTo(entry, content.size());
      return true;
    });
    if (!isOriginal) continue;
    unclaimed.delete(entry);
    for (const name of look.entries) if (name.live) unclaimed.add(name);
    await live.stayAt(entry, look.now);
    break;
  }
  state.copies = copies.length > 0 ? copies : undefined;
}

function copyName({ inode, size }: Entry): string {
  return `${inode}/${size}`;
}

async function add(files: LogFile[], entry: Entry, look: Look): Promise<void> {
  const { entries, access, now } = look;
  const isWhole = await inspect(entry, look, async (content) => {
    if (!isArchive(entry.path) || !isRecent(entry, now)) return true;
    await content.read(Buffer.alloc(1), Number.MAX_SAFE_INTEGER - 1);
    if (content.damage || entry.size === 0) throw new Moved();
    return true;
  });
  if (!isWhole) return;
  const file = LogFile.at(entry, access, now);
  try {
    await file.stayAt(entry, now);
  } catch (error) {
    file.close();
    throw error;
  }
  const later = new Set(entries.slice(entries.indexOf(entry) + 1).map(({ inode }) => inode));
  const index = files.findIndex((other) => other.isListed && later.has(other.state.inode));
  files.splice(index < 0 ? files.length : index, 0, file);
}

/** Puts a question to an entry's text. An archive that is still being written cannot say no. */
async function inspect(entry: Entry, look: Look, test: (content: Content) => Promise<boolean>): Promise<boolean> {
  let content: Content | undefined;
  try {
    content = openContent(entry, look.access.root);
    const result = await test(content);
    if (!result && content.damage && isRecent(entry, look.now)) throw new Moved();
    return result;
  } catch (error) {
    if (error instanceof Moved) throw error;
    look.unreadable(entry.path, error);
    return false;
  } finally {
    content?.close();
  }
}

function isRecent({ modified }: Entry, now: number): boolean {
  return Math.abs(now - modified) < ARCHIVE_PATIENCE_MS;
}
