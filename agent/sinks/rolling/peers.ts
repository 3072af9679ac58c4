import { posix } from 'node:path';
import { findHead, peekRecord } from './commit-record.ts';
import type { Marks } from './marks.ts';
import { sideBySide } from './side-by-side.ts';
import type { Workspace } from './workspace.ts';

/**
 * Learns how far the sink's other `direct` origins have stored each stream. A sidecar that loses its collector sends
 * again to another one, and it goes on only after an acknowledgement, so a mark that any of them committed is true for
 * all. What a peer commits after this look is not seen.
 */
export class Peers {
  readonly #workspace: Workspace;
  readonly #own: string;
  /** The record that was last read of each ledger. */
  #read = new Map<string, string>();

  constructor(workspace: Workspace, ownLedger: string) {
    this.#workspace = workspace;
    this.#own = posix.basename(ownLedger);
  }

  /** One try. */
  async consult(marks: Marks): Promise<void> {
    const { store, layout } = this.#workspace;
    const entries = await store.list(layout.folder);
    const peers = entries.filter(({ name, isFolder }) => isFolder && name.startsWith('direct.') && name !== this.#own);
    const read = new Map<string, string>();
    const readOne = async ({ name }: { name: string }): Promise<void> => {
      const folder = `${layout.folder}/${name}`;
      const head = await findHead(store, folder);
      if (!head) return;
      if (this.#read.get(name) !== head.record) marks.merge((await peekRecord(store, folder))?.marks ?? []);
      read.set(name, head.record);
    };
    await sideBySide(peers, readOne, 4);
    this.#read = read;
  }
}
