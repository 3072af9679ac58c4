import type { Content } from './content.ts';
import { isArchive, type Entry } from './entry.ts';
import { hasSamples, HEAD_BYTES, reach } from './fingerprint.ts';
import type { FileState } from './log-file.ts';

/** Whether `entry`, whose text is `content`, is a copy or an archive of `file`. */
export async function holdsFile(entry: Entry, content: Content, file: FileState): Promise<boolean> {
  const { print, offset, truncated, live } = file;
  // A new live file that merely starts with the same header must be read from its start.
  if (entry.live && (!print.timed || truncated)) return false;
  const size = content.size();
  if (truncated && size < reach(print)) {
    // The writer went on between the copy and the truncation, and more was read than the copy has.
    const within = [print.firstLine, print.head].filter((sample) => sample && sample[1] <= size);
    return within.length > 0 && hasSamples(content, ...within);
  }
  // This spares unpacking every archive that the kubelet makes of a file that was already read.
  if (isArchive(entry.path) && print.timed && size === offset && print.head?.[1] === HEAD_BYTES) {
    return hasSamples(content, print.head);
  }
  // A short file that had been rotated is not the long one that happens to begin with its text.
  if (!live && !print.timed && reach(print) < HEAD_BYTES && size !== file.size) return false;
  return hasSamples(content, print.head, print.tail);
}

/** Whether `whole` begins with all of `part`, going by the two ends of `part`. */
export async function isPrefixOf(part: Content, whole: Content): Promise<boolean> {
  const size = part.size();
  if (size > whole.size()) return false;
  const length = Math.min(size, HEAD_BYTES);
  for (const start of [0, size - length]) {
    const [ours, theirs] = [Buffer.alloc(length), Buffer.alloc(length)];
    await part.read(ours, start);
    await whole.read(theirs, start);
    if (!ours.equals(theirs)) return false;
  }
  return true;
}
