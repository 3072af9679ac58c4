import type { CommitRecord } from './commit-record.ts';
import { persist } from './committer.ts';
import { Ledger } from './ledger.ts';
import { salvage } from './salvage.ts';
import type { Workspace } from './workspace.ts';

/** A busy holder can move the head between a look and a claim. That is no outage until it happens this often. */
const QUICK_CLAIMS = 20;

/** Fences a ledger's holder, and closes the files that it left. Waits out any outage. */
export async function takeOver(
  workspace: Workspace,
  folder: string,
): Promise<{ ledger: Ledger; record?: CommitRecord }> {
  const { store } = workspace;
  const ledger = await persist(workspace, async () => {
    for (let tries = 0; tries < QUICK_CLAIMS; tries++) {
      const claimed = await Ledger.claim(store, folder);
      if (claimed) return claimed;
    }
    throw new Error(`cannot take the head of ${store.locate(folder)}; if no writer runs, delete that folder`);
  });
  return { ledger, record: await persist(workspace, () => recover(workspace, ledger)) };
}

/** One try at closing the files of a ledger that was just claimed. Gives its record. */
export async function recover(workspace: Workspace, ledger: Ledger): Promise<CommitRecord | undefined> {
  const record = await ledger.read();
  await ledger.tidy();
  await salvage(workspace, ledger, record?.files ?? []);
  return record;
}
