import { FencedError } from '../sink.ts';
import {
  findHead,
  headPath,
  NO_RECORD,
  readRecord,
  recordPath,
  type CommitRecord,
  type Head,
} from './commit-record.ts';
import { placesOf, randomId, type FileEntry } from './layout.ts';
import type { Store } from './store.ts';

/**
 * One origin's commit records, and the right to add to them.
 *
 * The right is an empty file, the head, whose name says which record counts and who holds it. To commit, and to take
 * over, is to rename it. A rename needs its source, and no name is used twice, so it is a compare-and-swap: a writer
 * that was taken over fails at its next commit, however long it slept and however many records were pruned meanwhile.
 *
 * Each method is one try, and may be repeated after any error but `FencedError`.
 */
export class Ledger {
  readonly folder: string;
  readonly #store: Store;
  #head: Head;
  #drafts = 0;
  /** The record that counts. */
  #record: Pick<CommitRecord, 'base' | 'files'> | undefined;

  private constructor(store: Store, folder: string, head: Head) {
    this.#store = store;
    this.folder = folder;
    this.#head = head;
  }

  /** Takes the ledger from whoever holds it, or starts it. With `expected`, only while that is still its head. */
  static async claim(store: Store, folder: string, expected?: Head): Promise<Ledger | undefined> {
    const head = expected ?? (await findHead(store, folder)) ?? (await start(store, folder));
    if (!head) return undefined;
    const mine = { record: head.record, holder: randomId() };
    const moved = await store.rename(headPath(folder, head), headPath(folder, mine));
    return moved ? new Ledger(store, folder, mine) : undefined;
  }

  get holder(): string {
    return this.#head.holder;
  }

  async read(): Promise<CommitRecord | undefined> {
    try {
      const record = await readRecord(this.#store, this.folder, this.#head.record);
      this.#record = record && { base: record.base, files: record.files };
      return record;
    } catch (error) {
      await this.assertHeld();
      throw error;
    }
  }

  /** Stores a record that does not count yet, and gives its name. */
  async draft(record: CommitRecord): Promise<string> {
    const name = `${this.holder}-${++this.#drafts}`;
    await this.#store.create(recordPath(this.folder, name), [Buffer.from(JSON.stringify(record))]);
    return name;
  }

  /** The commit point: makes a draft count. Gives the paths of the records that are no longer needed. */
  async commit(name: string, { base, files }: CommitRecord): Promise<string[]> {
    const next = { record: name, holder: this.holder };
    const moved = await this.#store.rename(headPath(this.folder, this.#head), headPath(this.folder, next));
    // An earlier try may have worked, though its answer was lost.
    if (!moved) await this.#assertHead(next);
    const needed = this.#records();
    this.#head = next;
    this.#record = { base, files };
    return needed.filter((path) => !this.#records().includes(path));
  }

  assertHeld(): Promise<void> {
    return this.#assertHead(this.#head);
  }

  /** Removes what failed tries and earlier writers left, and drafts. Staged files of `waiting` are kept. */
  async tidy(waiting: readonly FileEntry[] = []): Promise<void> {
    const entries = await this.#store.list(this.folder);
    // In this order: what was listed while the ledger was held cannot be a later writer's.
    await this.assertHeld();
    const files = waiting
      .concat(this.#record?.files ?? [])
      .flatMap((file) => Object.values(placesOf(this.folder, file)));
    const needed = new Set([`${this.folder}/head`, ...this.#records(), ...files]);
    for (const { name } of entries) {
      if (!needed.has(`${this.folder}/${name}`)) await this.#store.remove(`${this.folder}/${name}`);
    }
  }

  /** Deletes a tidy ledger whose files are closed. A writer that starts it afresh meanwhile loses nothing. */
  async retire(): Promise<void> {
    const retired = `${this.folder}/_retired-${this.holder}`;
    if (!(await this.#store.rename(headPath(this.folder, this.#head), retired))) return;
    for (const path of [...this.#records(), retired]) await this.#store.remove(path);
    await this.#store.removeIfEmpty(`${this.folder}/head`);
    await this.#store.removeIfEmpty(this.folder);
  }

  #records(): string[] {
    const names = [this.#head.record, this.#record?.base ?? NO_RECORD];
    return names.filter((name) => name !== NO_RECORD).map((name) => recordPath(this.folder, name));
  }

  async #assertHead(head: Head): Promise<void> {
    if (await this.#store.stat(headPath(this.folder, head))) return;
    throw new FencedError(`another writer has taken over ${this.#store.locate(this.folder)}, or it was deleted`);
  }
}

/** Makes the first head. Its folder arrives whole, by a rename that only one of several writers can win. */
async function start(store: Store, folder: string): Promise<Head | undefined> {
  const scratch = `${folder}/_start-${randomId()}`;
  await store.create(`${scratch}/_${NO_RECORD}.${randomId()}`, []);
  await store.removeIfEmpty(`${folder}/head`);
  await store.rename(scratch, `${folder}/head`);
  return findHead(store, folder);
}
