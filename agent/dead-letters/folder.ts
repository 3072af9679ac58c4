import { randomUUID } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import type { Context } from '../runtime/context.ts';
import { codeOf } from '../runtime/errors.ts';
import { retry } from '../runtime/retry.ts';
import { LocalStore } from '../sinks/file/local-store.ts';
import { joinLines, type Place } from './place.ts';

const FILE_NAME = /^letters-.*\.jsonl$/;

/** Each append is a file of its own that never changes, so collectors and a replay share the folder without a lock. */
export function folderPlace(context: Context, path: string): Place {
  const store = new LocalStore(path);
  return {
    name: `folder ${store.locate('')}`,
    async append(lines) {
      const name = `letters-${new Date().toISOString().replace(/[-:]/g, '')}-${randomUUID().slice(0, 8)}.jsonl`;
      const draft = `.${name}.tmp`;
      await retry(context, 'dead letters', async () => {
        await store.remove(draft);
        await store.create(draft, [joinLines(lines)]);
        if (!(await store.rename(draft, name))) throw new Error(`${store.locate(draft)} was removed`);
      });
    },
    async *read(take) {
      const names = (await store.list('')).map(({ name }) => name).filter((name) => FILE_NAME.test(name));
      for (const name of names.sort()) {
        const content = await buffer(store.read(name)).catch((error: unknown) => {
          // Another replay has taken it.
          if (codeOf(error) !== 'ENOENT') throw error;
        });
        if (content) yield linesOf(content);
        if (take) await store.remove(name);
      }
    },
    close: () => Promise.resolve(),
  };
}

/** Latin-1 keeps every byte as it is. */
function linesOf(content: Buffer): Buffer[] {
  const lines = content.toString('latin1').split('\n');
  return lines.filter((line) => line.trim()).map((line) => Buffer.from(line, 'latin1'));
}
