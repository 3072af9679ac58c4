import { readFileSync } from 'node:fs';
import { open, rename } from 'node:fs/promises';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import type { EventBatch } from '../event/batch.ts';
import type { Context } from '../runtime/context.ts';
import { codeOf, reasonOf } from '../runtime/errors.ts';
import type { SavedLog } from './tail/tailed-log.ts';

const VERSION = 1;
const STAGE = 'saving positions';

export interface Saved {
  /** By the live file's path. */
  logs: Record<string, SavedLog>;
  /** Events that came of a decision that cannot be made again. They are sent before anything is read. */
  outbox: EventBatch[];
}

interface Stored {
  version: number;
  checksum: number;
  state: { logs: Saved['logs']; outbox: { key: string; count: number; lines: string }[] };
}

/** The file that says where each log is read on from. It is replaced whole, so it is never half new. */
export class Positions {
  readonly #context: Context;
  readonly #path: string;

  constructor(context: Context, stateDir: string) {
    this.#context = context;
    this.#path = join(stateDir, 'positions.json');
  }

  /** Gives nothing at the first start. A file that cannot be trusted gives no positions, so that all is read again. */
  load(): Saved | undefined {
    try {
      const { version, checksum, state } = JSON.parse(readFileSync(this.#path, 'utf8')) as Stored;
      if (version !== VERSION) throw new Error(`it has version ${version}, and this release knows ${VERSION}`);
      if (checksum !== crc32(JSON.stringify(state))) throw new Error('its checksum is wrong');
      return { ...state, outbox: state.outbox.map((batch) => ({ ...batch, lines: Buffer.from(batch.lines) })) };
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return undefined;
      this.#context.log.warn(`cannot use ${this.#path}, so all files are read from their start: ${reasonOf(error)}`);
      return { logs: {}, outbox: [] };
    }
  }

  /** Gives false if it failed. Delivery goes on then: a restart would repeat more, but would lose nothing. */
  async save({ logs, outbox }: Saved): Promise<boolean> {
    const state = JSON.stringify({
      logs,
      outbox: outbox.map(({ key, count, lines }) => ({ key, count, lines: lines.toString() })),
    } satisfies Stored['state']);
    try {
      // It holds the text of waiting events, so others may not read it.
      const file = await open(`${this.#path}.tmp`, 'w', 0o600);
      try {
        await file.writeFile(`{"version":${VERSION},"checksum":${crc32(state)},"state":${state}}\n`);
        await file.datasync();
      } finally {
        await file.close();
      }
      await rename(`${this.#path}.tmp`, this.#path);
      this.#context.health.recover(STAGE);
      return true;
    } catch (error) {
      this.#context.health.fail(STAGE, `cannot write ${this.#path}: ${reasonOf(error)}`);
      return false;
    }
  }
}
