import { execFile } from 'node:child_process';
import { mkdir, readFile, rmdir } from 'node:fs/promises';
import { join, relative } from 'node:path';
import { promisify } from 'node:util';

const run = promisify(execFile);
const NAME = /^[a-z0-9][-.a-z0-9]*$/;

export interface NodeFolders {
  kubelet: string;
  podLogs: string;
  /** The same folder, mounted read-only. A bind mount takes that flag to the node, which a remount would not. */
  podLogsReadOnly: string;
}

export interface Publication {
  targetPath: string;
  readonly: boolean;
  volumeContext: Record<string, string>;
}

/** A request that cannot succeed, however often it is made. */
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
 * The name of the asking pod's log folder. The kubelet overwrites its attributes, whatever the pod wrote. Should a
 * CSIDriver object ever lack `podInfoOnMount`, the UID still has to be the target's, and the folder's name ends in it.
 */
export function logFolderFor(request: Publication, folders: NodeFolders): string {
  const { targetPath: target, volumeContext: context } = request;
  // A runtime may remount a volume for writing. A pod could then swap its log for a link, which the kubelet follows.
  if (!request.readonly) throw new Refusal('logs are given only for reading; set readOnly: true on the csi volume');
  const [namespace = '', name = '', uid = ''] = ['namespace', 'name', 'uid'].map(
    (key) => context[`csi.storage.k8s.io/pod.${key}`],
  );
  if (uid !== ownerOf(target, folders) || !NAME.test(namespace) || !NAME.test(name)) {
    throw new Refusal('the volume does not name the pod that it is for; the CSIDriver needs podInfoOnMount');
  }
  return `${namespace}_${name}_${uid}`;
}

/** Safe to repeat, as CSI demands. */
export async function publish(request: Publication, folders: NodeFolders): Promise<void> {
  const name = logFolderFor(request, folders);
  const target = request.targetPath;
  // The kubelet mounts volumes before it makes the log folder.
  for (const folder of [join(folders.podLogs, name), target]) await mkdir(folder, { recursive: true, mode: 0o755 });
  if (!(await isMounted(target))) await run('mount', ['-o', 'bind', join(folders.podLogsReadOnly, name), target]);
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
