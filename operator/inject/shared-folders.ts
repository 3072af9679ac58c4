import type { V1Container, V1PodSpec, V1Volume, V1VolumeMount } from '@kubernetes/client-node';
import { folderOf, isWithin } from '../pipeline/file-paths.ts';

// An empty volume hides what the image has in a folder, so only one that is plainly for logs gets it.
// Not /var/log itself: servers exit when their folder in it is gone.
const LOG_FOLDER = /^\/tmp(\/|$)|^(?!\/var\/log$).*[-_./]logs?([-_./]|$)/i;
const NEVER_LOGS = ['secret', 'projected', 'configMap', 'downwardAPI', 'csi'] as const;

export interface Request {
  path: string;
  /** The containers that may write it. */
  writers: V1Container[];
  /** The sidecar finds the path below this. */
  root: string;
  /** The pod's author may share the pod's own hostPath. A pipeline's author may not. */
  askedBy: 'pod' | 'pipeline';
}

/** Lets the sidecar see folders that containers log to: through the volume that is there, or through a new one. */
export class SharedFolders {
  readonly volumes: V1Volume[] = [];
  readonly sidecarMounts: V1VolumeMount[] = [];
  readonly writerMounts = new Map<V1Container, V1VolumeMount[]>();
  readonly warnings: string[] = [];
  readonly #spec: V1PodSpec;

  constructor(spec: V1PodSpec, requests: readonly Request[]) {
    this.#spec = spec;
    // Outer folders go first, so that one volume serves the folders inside them too.
    for (const request of requests.toSorted((a, b) => folderOf(a.path).length - folderOf(b.path).length)) {
      const fault = this.#share(request);
      if (fault) this.warnings.push(`${request.path} is not read: ${fault}`);
    }
  }

  #share({ path, writers, root, askedBy }: Request): string | undefined {
    const folder = folderOf(path);
    const mount = this.#mountOver(folder, writers) ?? this.#newVolume(folder, writers);
    if (typeof mount === 'string') return mount;
    const { name, subPath } = mount;
    const volume = this.#spec.volumes?.find((candidate) => candidate.name === name);
    const kind = NEVER_LOGS.find((key) => volume?.[key]);
    if (kind) return `it is on the ${kind} volume "${name}"; log to an emptyDir`;
    if (volume?.hostPath && askedBy === 'pipeline') return 'it is on a hostPath, which only a pod annotation may name';
    if (mount.subPathExpr) return 'its mount has a subPathExpr; use a subPath, or log to an emptyDir';
    const mountPath = root + pathOf(mount);
    const near = this.sidecarMounts.find(
      (other) => isWithin(mountPath, other.mountPath) || isWithin(other.mountPath, mountPath),
    );
    // A runtime cannot make a mount point inside a read-only mount, and the pod would never start.
    if (near && near.mountPath !== mountPath) return `its volume "${name}" nests with "${near.name}"; mount them apart`;
    if (!near) this.sidecarMounts.push({ name, mountPath, readOnly: true, ...(subPath && { subPath }) });
    const seen = near?.name ?? name;
    const unseen = writers.filter((writer) => this.#mountOver(folder, [writer])?.name !== seen);
    if (unseen.length > 0) {
      const names = unseen.map((writer) => writer.name).join(', ');
      this.warnings.push(`${path} is not read from ${names}; use the annotation files.<container>, or containers`);
    }
    return undefined;
  }

  #mountOver(folder: string, writers: V1Container[]): V1VolumeMount | undefined {
    return writers
      .flatMap((writer) => [...(writer.volumeMounts ?? []), ...(this.writerMounts.get(writer) ?? [])])
      .filter((mount) => isWithin(folder, pathOf(mount)))
      .sort((a, b) => pathOf(b).length - pathOf(a).length)[0];
  }

  #newVolume(folder: string, writers: V1Container[]): V1VolumeMount | string {
    if (writers.length === 0) return 'the annotations leave out every container';
    const holdsProgram = ({ workingDir = '', command = [] }: V1Container): boolean =>
      [workingDir, ...command.slice(0, 2)].some((path) => isWithin(path, folder));
    if (!LOG_FOLDER.test(folder) || writers.some(holdsProgram)) {
      return `sharing ${folder} would hide the image's files; mount a volume there, or log to /var/log/NAME/`;
    }
    const mount = { name: `millrace-files-${this.volumes.length}`, mountPath: folder };
    this.volumes.push({ name: mount.name, emptyDir: {} });
    for (const writer of writers) this.writerMounts.set(writer, [...(this.writerMounts.get(writer) ?? []), mount]);
    return mount;
  }
}

function pathOf({ mountPath }: V1VolumeMount): string {
  return folderOf(`${mountPath}/`);
}
