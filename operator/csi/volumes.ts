import { execFile } from 'node:child_process';
import { mkdir, readFile, rmdir } from 'node:fs/promises';
import { join, relative } from 'node:path';
import { promisify } from 'node:util';

const run = promisify(execFile);
const NAME = /^[a-z0-9][-.a-z0-9]*$/;

export interface NodeFolders {
  kubelet: string;
  podLogs: string;
}

/** A request that no kubelet would make for this driver. */
export class Refusal extends Error {}

/** The UID of the pod that a target path belongs to. The kubelet chooses that path, and no pod has a say in it. */
function ownerOf(target: string, { kubelet }: NodeFolders): string {
  const uid = /^pods\/([-0-9a-f]+)\/volumes\/kubernetes\.io~csi\/[-a-z0-9]+\/mount$/.exec(
    relative(kubelet, target),
  )?.[1];
  if (uid && target === join(target)) return uid;
  throw new Refusal(`${target} is not a pod's volume under ${kubelet}; check the Helm value csi.kubeletDir`);
}

/**
 * The log folder of the pod that asks. The kubelet overwrites these attributes, whatever the pod wrote. Should a
 * CSIDriver object ever lack `podInfoOnMount`, the UID still has to be the target's, and the folder's name ends in it.
 */
export function logFolderFor(target: string, context: Record<string, string>, folders: NodeFolders): string {
  const [namespace = '', name = '', uid = ''] = ['namespace', 'name', 'uid'].map(
    (key) => context[`csi.storage.k8s.io/pod.${key}`],
  );
  if (uid !== ownerOf(target, folders) || !NAME.test(namespace) || !NAME.test(name)) {
    throw new Refusal('the volume does not name the pod that it is for; the CSIDriver needs podInfoOnMount');
  }
  return join(folders.podLogs, `${namespace}_${name}_${uid}`);
}

/** Safe to repeat, as CSI demands. The mount is read-only even for a pod that asks to write. */
export async function publish(target: string, context: Record<string, string>, folders: NodeFolders): Promise<void> {
  const source = logFolderFor(target, context, folders);
  // The kubelet mounts volumes before it makes the log folder.
  for (const folder of [source, target]) await mkdir(folder, { recursive: true, mode: 0o755 });
  if (!(await isMounted(target))) await run('mount', ['-o', 'bind,ro', source, target]);
  await run('mount', ['-o', 'remount,bind,ro,nosuid,nodev,noexec', source, target]);
}

export async function unpublish(target: string, folders: NodeFolders): Promise<void> {
  ownerOf(target, folders);
  while (await isMounted(target)) await run('umount', [target]);
  await rmdir(target).catch((error: unknown) => {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
  });
}

async function isMounted(target: string): Promise<boolean> {
  const mounts = await readFile('/proc/self/mountinfo', 'utf8');
  return mounts.split('\n').some((line) => line.split(' ')[4] === target);
}
