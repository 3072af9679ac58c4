// Works out which of a log's files is which, after any number of rotations.
import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ARCHIVE_PATIENCE_MS } from './archive.ts';
import { Moved, openContent, type Content } from './content.ts';
import { entryAt, isArchive, type Entry } from './entry.ts';
import { hasSamples, HEAD_BYTES, reach } from './fingerprint.ts';
import { LogFile, type Access } from './log-file.ts';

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
  const { entries, now } = look;
  const unclaimed = new Set(entries);
  const homeless: LogFile[] = [];

  for (const file of files) {
    const { state } = file;
    const entry = state.truncated ? undefined : (entries.find(({ inode }) => inode === state.inode) ?? stray(file));
    if (entry && (await file.stayAt(entry, now))) {
      unclaimed.delete(entry);
      continue;
    }
    if (entry) file.abandonInode();
    await file.vanish(now);
    homeless.push(file);
  }

  // The file that is known furthest chooses first: a short one may be no more than another's beginning.
  for (const file of homeless.toSorted((a, b) => reach(b.state.print) - reach(a.state.print))) {
    for (const entry of unclaimed) {
      if (entry.live || !(await inspect(entry, look, (content) => claim(file, entry, content)))) continue;
      unclaimed.delete(entry);
      await file.stayAt(entry, now);
      break;
    }
  }

  const live = files.find((file) => file.isListed && file.state.live);
  for (const entry of unclaimed) {
    const isNew = await inspect(entry, look, async (content) => {
      if (isArchive(entry.path)) await refuseUnfinished(entry, content, now);
      return !(live && (await isCopyOf(live, content)));
    });
    if (isNew) await add(files, entry, look);
  }

  const oldest = files.findIndex((file) => file.isListed);
  const hasRotated = [...unclaimed].some((entry) => !entry.live);
  for (const { state } of files.slice(0, Math.max(0, oldest))) {
    // Pruning takes the oldest first, so files that were never seen can be missing only before all that remain.
    if (hasRotated && state.live && state.print.head) state.doubtful = true;
  }
}

/** Finds a file that was renamed to something other than a rotated name, within its folder. */
function stray({ state, isListed }: LogFile): Entry | undefined {
  const itself = (path: string): Entry | undefined => {
    try {
      const entry = entryAt(path, false);
      return entry?.inode === state.inode ? entry : undefined;
    } catch {
      return undefined;
    }
  };
  const unmoved = itself(state.path);
  if (unmoved || !isListed) return unmoved;
  const folder = dirname(state.path);
  try {
    return readdirSync(folder)
      .map((name) => itself(join(folder, name)))
      .find(Boolean);
  } catch {
    return undefined;
  }
}

async function inspect(entry: Entry, look: Look, test: (content: Content) => Promise<boolean>): Promise<boolean> {
  let content: Content | undefined;
  try {
    content = openContent(entry, look.access.root);
    const result = await test(content);
    if (!result && content.damage && look.now - entry.modified < ARCHIVE_PATIENCE_MS) throw new Moved();
    return result;
  } catch (error) {
    if (error instanceof Moved) throw error;
    look.unreadable(entry.path, error);
    return false;
  } finally {
    content?.close();
  }
}

/** Moves `file` to `entry` if that is a copy or an archive of it. */
async function claim(file: LogFile, entry: Entry, content: Content): Promise<boolean> {
  const { print, offset, truncated, live } = file.state;
  const size = content.size();
  let holds: boolean;
  if (!print.head) {
    holds = false;
  } else if (truncated && size < reach(print)) {
    // The writer went on between the copy and the truncation, and more was read than the copy has.
    const within = [print.firstLine, print.head].filter((sample) => sample && sample[1] <= size);
    holds = within.length > 0 && (await hasSamples(content, ...within));
  } else if (isArchive(entry.path) && print.timed && size === offset && print.head[1] === HEAD_BYTES) {
    // This spares unpacking every archive that the kubelet makes of a file that was already read.
    holds = await hasSamples(content, print.head);
  } else {
    // A short file that had been rotated is not the long one that happens to begin with its text.
    const isWeak = !live && !print.timed && reach(print) < HEAD_BYTES && size !== file.state.size;
    holds = !isWeak && (await hasSamples(content, print.head, print.tail));
  }
  if (holds) file.moveTo(entry, size);
  return holds;
}

/** Whether `copy` is logrotate's copy of a live file that it has not truncated yet. */
async function isCopyOf(live: LogFile, copy: Content): Promise<boolean> {
  const size = copy.size();
  if (size > live.open().size()) return false;
  for (const start of [0, Math.max(0, size - HEAD_BYTES)]) {
    const length = Math.min(size, HEAD_BYTES);
    const [ours, theirs] = [Buffer.alloc(length), Buffer.alloc(length)];
    await live.open().read(ours, start);
    await copy.read(theirs, start);
    if (!ours.equals(theirs)) return false;
  }
  return true;
}

async function refuseUnfinished(entry: Entry, content: Content, now: number): Promise<void> {
  if (now - entry.modified >= ARCHIVE_PATIENCE_MS) return;
  await content.read(Buffer.alloc(1), Number.MAX_SAFE_INTEGER - 1);
  if (content.damage || entry.size === 0) throw new Moved();
}

async function add(files: LogFile[], entry: Entry, { entries, access, now }: Look): Promise<void> {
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
