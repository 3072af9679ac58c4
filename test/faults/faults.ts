import { setTimeout as sleep } from 'node:timers/promises';
import { isRequest, OFFSET_COMMIT, PRODUCE } from '../support/kafka-proxy.ts';
import { javaServer } from '../support/servers.ts';
import { until } from '../support/until.ts';
import { SESSION_MS } from './rig.ts';

/** A fault may have to wait for a server that another has taken down. */
const PATIENCE = { timeout: 600_000, interval: 100 };

const pick = (list, random) => [...list][Math.floor(random() * [...list].length)];
const isReading = (rig, child) => /reads [1-9]\d* of the partitions/.test(rig.logOf(child));

const crash = (choose) => async (_, random) => {
  const server = choose(random);
  await javaServer('kill', server);
  await sleep(random() * 3000);
  await javaServer('start', server);
};

/** Lets the server carry out some requests, and cuts the connection in place of each reply. */
const loseReplies = (name, matches) => async (rig, random) => {
  const proxy = rig.proxies[name];
  let left = 1 + Math.floor(random() * 3);
  proxy.losesReplyTo = (request) => matches(request) && left-- > 0;
  if (name === 'kafka') proxy.onRequest = (chunk) => (proxy.losesReplyTo(chunk) ? 'lose-reply' : undefined);
  await until(() => left <= 0, PATIENCE);
};

/** Two faults on one target are never under way together. A long run draws each in proportion to its weight. */
export const FAULTS = {
  'kill the agent': {
    target: 'agent',
    weight: 5,
    async run(rig, random) {
      await rig.end(rig.agent, 'SIGKILL');
      await sleep(random() * 3000);
      rig.startAgent();
    },
  },
  'kill a collector': {
    target: 'collectors',
    weight: 4,
    async run(rig, random) {
      const victim = pick(rig.collectors, random);
      await until(() => isReading(rig, victim), PATIENCE);
      await sleep(random() * 2000);
      await rig.end(victim, 'SIGKILL');
      rig.startCollector();
    },
  },
  'freeze a collector past its session': {
    target: 'collectors',
    weight: 3,
    async run(rig, random) {
      if (rig.collectors.size === 1) rig.startCollector();
      await until(() => [...rig.collectors].every((collector) => isReading(rig, collector)), PATIENCE);
      await sleep(random() * 2000);
      const victim = pick(rig.collectors, random);
      victim.kill('SIGSTOP');
      await sleep(SESSION_MS + 3000 + random() * 4000);
      victim.kill('SIGCONT');
    },
  },
  'scale the collectors': {
    target: 'collectors',
    weight: 3,
    async run(rig, random) {
      const count = pick(
        [1, 2, 3].filter((other) => other !== rig.collectors.size),
        random,
      );
      while (rig.collectors.size < count) rig.startCollector();
      while (rig.collectors.size > count) await rig.end(pick(rig.collectors, random), 'SIGTERM');
    },
  },
  'kill a broker': { target: 'kafka', weight: 2, run: crash((random) => `kafka-${pick([1, 2, 3], random)}`) },
  'restart the NameNode': { target: 'hdfs', weight: 1, run: crash(() => 'namenode') },
  'restart the DataNode': { target: 'hdfs', weight: 1, run: crash(() => 'datanode') },
  'restart the search server': { target: 'index', weight: 1, run: crash(() => 'elasticsearch') },
  'lose the reply to a produce': {
    target: 'kafka',
    weight: 2,
    run: loseReplies('kafka', (chunk) => isRequest(chunk, PRODUCE)),
  },
  'lose the reply to an offset commit': {
    target: 'kafka',
    weight: 1,
    run: loseReplies('kafka', (chunk) => isRequest(chunk, OFFSET_COMMIT)),
  },
  'lose the reply to a rename': {
    target: 'hdfs',
    weight: 2,
    run: loseReplies('namenode', ({ path }) => path.includes('op=RENAME')),
  },
  'lose the reply to an append': {
    target: 'hdfs',
    weight: 2,
    run: loseReplies('datanode', ({ path }) => path.includes('op=APPEND')),
  },
  'lose the reply to a bulk request': {
    target: 'index',
    weight: 1,
    run: loseReplies('index', ({ path }) => path.includes('_bulk')),
  },
  'fill the disk': {
    target: 'disk',
    weight: 2,
    async run(rig, random) {
      await rig.disk.fill();
      await sleep(3000 + random() * 4000);
      await rig.disk.free();
    },
  },
};

/** Every fault once, then more by weight, shuffled. */
export function drawFaults(count, random) {
  const names = Object.keys(FAULTS);
  const weighted = names.flatMap((name) => Array(FAULTS[name].weight).fill(name));
  const drawn = Array.from({ length: count }, (_, index) => ({
    name: names[index] ?? pick(weighted, random),
    seed: random(),
  }));
  return drawn
    .sort((a, b) => a.seed - b.seed)
    .map(({ name, seed }) => ({ name, seed: Math.floor(seed * 2 ** 31), ...FAULTS[name] }));
}
