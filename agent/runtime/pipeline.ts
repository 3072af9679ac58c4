import { hostname } from 'node:os';
import { resolve } from 'node:path';
import { ENV } from '../../crds/pod-contract.ts';
import type { PipelineSpec } from '../../crds/schema/log-pipeline.ts';
import type { Channel } from '../channels/channel.ts';
import { openDirectChannel } from '../channels/direct.ts';
import { shortHash } from '../event/short-hash.ts';
import { openProcessors } from '../processors/processor.ts';
import type { Sink } from '../sinks/sink.ts';
import { openSources } from '../sources/registry.ts';
import { Surroundings } from '../sources/surroundings.ts';
import { Tailer, type TailOptions } from '../sources/tail/tailer.ts';
import type { Context } from './context.ts';
import { ConfigError } from './errors.ts';

export type Role = 'agent' | 'collector' | 'all';

export interface RunOptions extends Pick<TailOptions, 'stateDir' | 'once' | 'drain' | 'halt'> {
  readonly role: Role;
  /** `HOST:PORT` where a collector takes events from sidecars, when there is no Kafka. */
  readonly listen: string;
}

/** Wires a pipeline's stages for one role, and runs them until they are done or told to end. */
export async function runPipeline(context: Context, spec: PipelineSpec, options: RunOptions): Promise<void> {
  const { role, once, stateDir } = options;
  if (role === 'agent' || (role === 'all' && spec.sinks.length === 0)) {
    return ship(context, spec, options, () => openTransport(context, spec));
  }
  if (spec.sinks.length === 0) throw new ConfigError('a collector needs sinks, and this pipeline has none');

  const sinks = await (await import('../sinks/open-sinks.ts')).openSinks(context, spec, stateDir);
  if (!once) sinks.probe();
  const stop = AbortSignal.any([options.drain, options.halt]);
  try {
    if (role === 'collector') {
      await collect(context, spec, sinks.byName, options, stop);
    } else if (!spec.kafka) {
      await ship(context, spec, options, () => Promise.resolve(openDirectChannel(sinks.byName, originOf(stateDir))));
    } else if (once) {
      const unread = await ship(context, spec, options, () => openTransport(context, spec)).catch(keepUnreadable);
      await collect(context, spec, sinks.byName, options, stop);
      if (unread) throw unread;
    } else {
      await Promise.all([
        ship(context, spec, options, () => openTransport(context, spec)),
        collect(context, spec, sinks.byName, options, stop),
      ]);
    }
  } finally {
    await sinks.close();
  }
}

/** All that could be read was delivered, but some files could not be. */
class Unreadable extends Error {}

function keepUnreadable(error: unknown): Unreadable {
  if (error instanceof Unreadable) return error;
  throw error;
}

async function ship(
  context: Context,
  spec: PipelineSpec,
  options: RunOptions,
  open: () => Promise<Channel>,
): Promise<void> {
  const surroundings = new Surroundings(context.env);
  const sources = await openSources(spec.sources, surroundings, context.env);
  const processor = await openProcessors(spec.processors);
  const isOutput = await outputTest(context, spec);
  const channel = await open();
  try {
    const { machine } = surroundings;
    const tailer = new Tailer(context, { ...options, sources, processor, channel, machine, isOutput });
    const problems = await tailer.run();
    if (options.once && problems.length > 0) throw new Unreadable(problems.join('; '));
  } finally {
    await channel.close();
  }
}

async function outputTest({ pipeline }: Context, { sinks }: PipelineSpec): Promise<TailOptions['isOutput']> {
  const local = sinks.filter(({ file }) => file);
  if (local.length === 0) return undefined;
  const { Layout, ownerName } = await import('../sinks/rolling/layout.ts');
  const layouts = local.map(({ name }) => new Layout(ownerName(pipeline, name)));
  return (name) => layouts.some((layout) => layout.parse(name) !== undefined);
}

async function openTransport(context: Context, { kafka }: PipelineSpec): Promise<Channel> {
  if (kafka) return (await import('../channels/kafka.ts')).openKafkaChannel(context, kafka);
  const collector = context.env[ENV.collector];
  if (collector) return (await import('../rpc/channel.ts')).openRpcChannel(context, collector);
  throw new ConfigError('with no kafka, the agent role sends to a collector: name it with --collector HOST:PORT');
}

async function collect(
  context: Context,
  { kafka, deadLetters }: PipelineSpec,
  sinks: ReadonlyMap<string, Sink>,
  { once, listen, stateDir }: RunOptions,
  stop: AbortSignal,
): Promise<void> {
  if (kafka) {
    const except = deadLetters?.topic ? [deadLetters.topic] : [];
    return (await import('../collector/from-kafka.ts')).collectFromKafka(context, kafka, sinks, { once, stop, except });
  }
  if (once) throw new ConfigError('with no kafka, a collector waits for sidecars, and so cannot run --once');
  const channel = openDirectChannel(sinks, originOf(stateDir, listen));
  try {
    await (await import('../collector/from-rpc.ts')).collectFromRpc(context, channel, { listen, stop });
  } finally {
    await channel.close();
  }
}

/** No two live processes on a host share a state folder and an address, and a restart keeps both. */
function originOf(stateDir: string, listen = ''): string {
  return shortHash(hostname(), resolve(stateDir), listen);
}
