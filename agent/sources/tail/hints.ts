import { watch, type FSWatcher } from 'node:fs';

/** Calls `changed` when something happens in `folder`. It may throw, or never call. */
export type Watch = (folder: string, changed: () => void) => Pick<FSWatcher, 'close'>;

export const watchFolder: Watch = (folder, changed) =>
  watch(folder, { persistent: false }, changed).on('error', changed);

/**
 * Ends an idle wait early when a folder changes. It is only a hint: polling is the guarantee. The watches go at the
 * first event, since a runtime writes each line by itself and a busy file would raise thousands a second.
 */
export class Hints {
  readonly #watch: Watch;
  readonly #failed: (error: unknown) => void;
  readonly #watchers = new Map<string, Pick<FSWatcher, 'close'> | undefined>();
  #since = Infinity;
  #wake: (() => void) | undefined;

  constructor(watch: Watch, failed: (error: unknown) => void) {
    this.#watch = watch;
    this.#failed = failed;
  }

  isWatchingSince(time: number): boolean {
    return this.#since < time;
  }

  /** Watches `folders`, and no others. */
  cover(folders: ReadonlySet<string>): void {
    if (this.#since === Infinity) this.#since = Date.now();
    for (const [folder, watcher] of this.#watchers) {
      if (folders.has(folder)) continue;
      watcher?.close();
      this.#watchers.delete(folder);
    }
    for (const folder of folders) {
      if (this.#watchers.has(folder)) continue;
      this.#since = Date.now();
      this.#watchers.set(folder, this.#tryWatch(folder));
    }
  }

  /** Waits for `ms`, a hint or `interrupt`. */
  wait(ms: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, ms);
      this.#wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }

  /** Drops all watches, and ends the wait. */
  readonly interrupt = (): void => {
    for (const watcher of this.#watchers.values()) watcher?.close();
    this.#watchers.clear();
    this.#since = Infinity;
    this.#wake?.();
  };

  #tryWatch(folder: string): Pick<FSWatcher, 'close'> | undefined {
    try {
      return this.#watch(folder, this.interrupt);
    } catch (error) {
      this.#failed(error);
      return undefined;
    }
  }
}
