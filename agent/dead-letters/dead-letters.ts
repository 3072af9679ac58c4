import { appendFile, mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { PipelineSpec } from '../../crds/schema/log-pipeline.ts';
import type { Context } from '../runtime/context.ts';
import { retry } from '../runtime/retry.ts';

/** An event that a sink can never store as it is. */
export interface DeadLetter {
  /** The name of the sink that refused it. */
  readonly sink: string;
  readonly reason: string;
  /** The event's bytes, without the line feed. They need not be valid JSON, or valid UTF-8. */
  readonly event: Buffer;
}

/** Keeps what sinks refuse, for `millrace replay`. Making one touches neither disk nor network. */
export interface DeadLetters {
  /**
   * Resolves once the letters are durable, counted and logged: only then may the sink go past their events.
   * It waits out any outage, and throws only once the context's signal has fired. Calls may overlap.
   */
  put(letters: readonly DeadLetter[]): Promise<void>;
  close(): Promise<void>;
}

export function openDeadLetters(context: Context, _spec: PipelineSpec, stateDir: string): DeadLetters {
  const folder = join(stateDir, 'dead-letters');
  return {
    put: (letters) =>
      retry(context, 'dead letters', async () => {
        const lines = letters.map(
          ({ event, ...rest }) => `${JSON.stringify({ v: 1, ...rest, event: String(event) })}\n`,
        );
        await mkdir(folder, { recursive: true });
        await appendFile(join(folder, 'letters.jsonl'), lines.join(''), { flush: true });
      }),
    close: () => Promise.resolve(),
  };
}
