import { hasStatus, type Client } from '../kube/client.ts';
import { pathOf, type Kind, type KubeObject, type Manifest } from '../kube/resources.ts';
import { digest, LABELS, MANAGER } from '../names.ts';

/** Applies one namespace's manifests, and skips those that nobody has changed since: at rest it makes no call. */
export class Applier {
  readonly #client: Client;
  readonly #applied = new Map<string, string>();

  constructor(client: Client) {
    this.#client = client;
  }

  /** `cached` is the object as the watch has it. Gives the stored object, if it made a call. */
  async apply<Stored extends KubeObject>(
    manifest: Manifest,
    cached: KubeObject | undefined,
  ): Promise<Stored | undefined> {
    const { kind, metadata } = manifest;
    const path = pathOf(kind, metadata.namespace, metadata.name);
    const state = (object?: KubeObject): string => digest([manifest, object?.metadata?.resourceVersion]);
    if (this.#applied.get(path) === state(cached)) return undefined;
    // The watches see only labelled objects, so one that they lack may be another's.
    const present = cached ?? (await this.#client.find<KubeObject>(path));
    if (present && !isOurs(present)) {
      throw new Error(`${kind} ${metadata.name} exists and is not Millrace's; delete it or rename the pipeline`);
    }
    const stored = await this.#client.apply<Stored>(manifest);
    this.#applied.set(path, state(stored));
    return stored;
  }

  async remove(kind: Kind, { metadata }: KubeObject): Promise<void> {
    const path = pathOf(kind, metadata?.namespace, metadata?.name);
    try {
      await this.#client.call('DELETE', path, { body: { preconditions: { uid: metadata?.uid } } });
    } catch (error) {
      if (!hasStatus(error, 404)) throw error;
    }
  }
}

export function isOurs({ metadata }: KubeObject): boolean {
  return (
    metadata?.labels?.[LABELS.managedBy] === MANAGER ||
    (metadata?.ownerReferences ?? []).some(({ kind }) => kind === 'LogPipeline')
  );
}
