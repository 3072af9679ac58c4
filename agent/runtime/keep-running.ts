import type { Context } from './context.ts';
import { ConfigError, reasonOf } from './errors.ts';
import { readMountedConfig, type MountedConfig } from './mounted-config.ts';
import { backoff } from './retry.ts';
import { Run, Unfinished, type RunSettings } from './run.ts';
import { pause } from './signals.ts';

const POLL_MS = 2000;
const EDIT = 'the latest edit';

interface Options extends RunSettings {
  readonly configFile: string;
  readonly drainMs: number;
}

/**
 * Runs the mounted config until the context's signal fires, and then drains. It starts the pipeline again after an
 * edit or a failure, and never gives up: a sidecar that exits would make its pod unready.
 */
export async function keepRunning(context: Context, options: Options): Promise<void> {
  const { log, health, signal } = context;
  const configs = new Configs(context, options.configFile);
  for (let failures = 0, isLast = false; !isLast;) {
    // A Job can end before its sidecar has loaded, so a stop that has come already still gets one run.
    isLast = signal.aborted;
    const config = configs.latest();
    if (!config) {
      await pause(POLL_MS, signal);
      continue;
    }
    health.clear();
    log.info({ role: options.role }, `running the pipeline ${config.pipeline.metadata.name}`);
    const run = new Run({ ...context, pipeline: config.pipeline.metadata }, config.pipeline.spec, options);
    const watch = setInterval(() => {
      if (signal.aborted || configs.latest() === config) return;
      isEdited = true;
      run.halt();
    }, POLL_MS);
    let isEdited = false;
    const drain = (): void => {
      isLast ||= !isEdited;
      run.drain(options.drainMs);
    };
    if (signal.aborted) drain();
    signal.addEventListener('abort', drain);
    try {
      await run.ended;
      failures = 0;
    } catch (error) {
      if (error instanceof Unfinished) log.warn(error.message);
      else if (!(error instanceof ConfigError && configs.reject(config, error)))
        health.fail('pipeline', reasonOf(error));
      await pause(backoff(failures++ + 3), signal);
    } finally {
      clearInterval(watch);
      signal.removeEventListener('abort', drain);
    }
  }
}

/** The newest config that can be used. */
class Configs {
  readonly #context: Context;
  readonly #file: string;
  #current: MountedConfig | undefined;
  #previous: MountedConfig | undefined;
  #rejected: { revision: string; reason: string } | undefined;
  #complaint = '';

  constructor(context: Context, file: string) {
    this.#context = context;
    this.#file = file;
  }

  latest(): MountedConfig | undefined {
    const { secrets, health, log } = this.#context;
    try {
      const found = readMountedConfig(this.#file, secrets);
      this.#complaint = '';
      if (found.revision === this.#rejected?.revision) {
        health.fail(EDIT, `it cannot run, so the last good config does: ${this.#rejected.reason}`);
        return this.#current;
      }
      health.recover(EDIT);
      if (found.revision !== this.#current?.revision) {
        [this.#previous, this.#current] = [this.#current, found];
      }
    } catch (error) {
      const complaint = (error as Error).message;
      if (!this.#current) health.fail('config', complaint);
      else if (complaint !== this.#complaint) log.warn(`the last good config keeps running: ${complaint}`);
      this.#complaint = complaint;
    }
    return this.#current;
  }

  /** Goes back from a config that would not start. Gives false if there is none to go back to. */
  reject({ revision }: MountedConfig, { message }: Error): boolean {
    if (!this.#previous) return false;
    this.#rejected = { revision, reason: message };
    [this.#current, this.#previous] = [this.#previous, undefined];
    return true;
  }
}
