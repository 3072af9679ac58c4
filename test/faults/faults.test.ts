import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { useServers } from '../support/servers.ts';
import { until } from '../support/until.ts';
import { drawFaults, FAULTS } from './faults.ts';
import { FLAWLESS, Rig } from './rig.ts';
import { seeded } from './workload.ts';

function setting(name, usual) {
  const value = Number(process.env[name] ?? usual);
  if (!Number.isInteger(value) || value < 1) throw new Error(`Set ${name} to a whole number from 1 up.`);
  return value;
}

const SEED = setting('FAULT_SEED', 1);
const EVENTS = setting('FAULT_EVENTS', 20_000);
const COUNT = setting('FAULT_COUNT', Object.keys(FAULTS).length);
const OUTAGE_SECONDS = setting('OUTAGE_SECONDS', 15);

const AT_ONCE = 2;
const LEAST_RATE = 100;
const OUTAGE_RATE = 1000;
const HOURS = 3_600_000;

const servers = useServers('kafka-cluster', 'hdfs', 'elasticsearch');
let rig;
afterEach(() => rig?.close());

async function startPipeline(label, events, rate) {
  rig = await Rig.open(servers, label, { events, random: seeded(SEED) });
  rig.application.start(rate);
  rig.startAgent();
  rig.startCollector();
  await until(
    async () => {
      const { records, hdfs, index, files } = await rig.lags();
      return Math.max(hdfs, index, files) < records;
    },
    { timeout: 300_000, interval: 1000 },
  );
}

test(
  'through every fault, each event is stored once and whole in HDFS, the index and files',
  async () => {
    const waiting = drawFaults(COUNT, seeded(SEED));
    const busy = new Set();
    // What is left to write is spread over the faults that are left, so that each meets traffic.
    const began = Date.now();
    const secondsLeft = () =>
      ((60 + (Date.now() - began) / 1000) / (5 + COUNT - waiting.length)) * (waiting.length + 1);
    const rate = () => Math.max(LEAST_RATE, (EVENTS - rig.application.total) / secondsLeft());
    await startPipeline('faults', EVENTS, rate);
    rig.say(`seed ${SEED}; logs are in ${rig.folder}`);

    async function inflict() {
      while (waiting.length > 0) {
        const index = waiting.findIndex(({ target }) => !busy.has(target));
        if (index < 0) return;
        const [{ name, seed, target, run }] = waiting.splice(index, 1);
        const random = seeded(seed);
        busy.add(target);
        rig.say(`${COUNT - waiting.length}/${COUNT} ${name}, at event ${rig.application.total}`);
        await run(rig, random);
        await sleep(1000 + random() * 3000);
        busy.delete(target);
      }
    }
    await Promise.all(Array.from({ length: AT_ONCE }, inflict));
    await until(() => rig.application.total >= EVENTS, { timeout: HOURS });
    expect(await rig.settle()).toEqual(FLAWLESS);
  },
  0.4 * HOURS + COUNT * 60_000,
);

test(
  'with one sink down the others keep up, memory stays flat, and it catches up with nothing lost',
  async () => {
    let rate = LEAST_RATE;
    await startPipeline('outage', (OUTAGE_SECONDS + 120) * OUTAGE_RATE, () => rate);
    const [collector] = rig.collectors;
    const mebibytes = ({ pid }) =>
      Math.round(/RssAnon:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1] / 1024);
    const samples = [];
    rig.proxies.index.refuse();
    rate = OUTAGE_RATE;
    for (let sample = 1, began = Date.now(); sample <= 10; sample++) {
      await sleep(began + OUTAGE_SECONDS * 100 * sample - Date.now());
      samples.push({ collector: mebibytes(collector), agent: mebibytes(rig.agent), ...(await rig.lags()) });
      rig.say(`MiB and lag: ${JSON.stringify(samples.at(-1))}`);
    }
    rig.application.stop();
    await until(
      async () => {
        const { hdfs, files, index } = await rig.lags();
        return hdfs <= 0 && files <= 0 && index > 0;
      },
      { timeout: 120_000, interval: 1000 },
    );
    rig.proxies.index.resume();

    const peak = (some) => Math.max(...some.map((sample) => sample.collector));
    expect(peak(samples.slice(5)) - peak(samples.slice(0, 5))).toBeLessThan(64);
    expect(await rig.settle()).toEqual(FLAWLESS);
  },
  0.4 * HOURS + OUTAGE_SECONDS * 2000,
);
