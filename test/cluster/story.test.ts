import { readFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { parse } from 'yaml';
import { unique, useServers } from '../support/servers.ts';
import { eventually } from './support/kubectl.ts';
import { job, pipeline, pod, STAY } from './support/manifests.ts';
import { IMAGES, useOperator } from './support/operator.ts';
import { inHdfs, inIndex, inKafka, messages, ofPod } from './support/read-back.ts';

const servers = useServers('kafka', 'hdfs', 'elasticsearch');
const newNamespace = useOperator();
const id = unique('shop');
let shop;

const example = (name) => parse(readFileSync(`deploy/examples/${name}.yaml`, 'utf8'));
const indexed = async (name) => ofPod(await inIndex(servers.elasticsearch, `${id}-*`), name);

beforeAll(async () => {
  shop = await newNamespace();
  const manifest = example('logpipeline');
  const { kafka, sinks } = manifest.spec;
  Object.assign(kafka, { brokers: [servers.kafka], topic: id });
  Object.assign(sinks[0].hdfs, {
    urls: [servers.hdfs],
    user: userInfo().username,
    path: `/${id}${sinks[0].hdfs.path}`,
  });
  Object.assign(sinks[1].elasticsearch, { urls: [servers.elasticsearch], index: `${id}-%Y.%m.%d` });
  await shop.apply(manifest);
});

test("an annotated pod's lines reach HDFS and Elasticsearch once, and its trace is one event", async () => {
  const checkout = example('checkout');
  checkout.spec.containers[0].image = IMAGES.agent;
  await shop.apply(checkout);
  await shop.wait('condition=Ready', 'pod/checkout', 'logpipeline/shop');

  const lines = checkout.spec.containers[0].command[2].split('\n').slice(2, -3);
  const expected = [lines[0], lines.slice(1, -1).join('\n'), lines.at(-1)];
  expect(expected[1]).toMatch(/order 17 failed\njava.lang.IllegalStateException[^]*\n\t\.\.\. 2 more$/);
  const origin = {
    service: { name: 'checkout' },
    kubernetes: { namespace: shop.name, pod: { name: 'checkout' }, container: { name: 'app' } },
  };
  const events = expected.map((message) => ({ message, stream: 'stdout', ...origin }));
  await eventually(async () => expect(await indexed('checkout')).toMatchObject(events));
  await eventually(async () => expect(await inHdfs(servers.hdfs, `/${id}/logs/checkout`)).toMatchObject(events));
  await eventually(async () => {
    expect(await shop.run('get', 'logpipelines')).toMatch(/READY +PODS +MISSING +COLLECTORS.*\nshop +True +1 +0 +1 /);
  });
});

test('a Job completes, and its last line and its file arrive', async () => {
  const report = example('job');
  report.spec.template.spec.containers[0].image = IMAGES.agent;
  await shop.apply(report);
  await shop.wait('condition=Complete', 'job/report');
  await eventually(async () => {
    const events = await indexed('report');
    expect(messages(events).sort()).toEqual(['3 orders checked', 'report done']);
    expect(events.map(({ service }) => service.name)).toEqual(['nightly-report', 'nightly-report']);
    expect(events.map(({ log }) => log.file?.path)).toContain('/var/log/report/audit.log');
  });
});

test('a line written three seconds after SIGTERM arrives', async () => {
  const script = 'trap "sleep 3; echo goodbye; exit" TERM; echo hello; sleep 3600 & wait';
  await shop.apply(pod('leaving', { pipeline: 'shop' }, script, { terminationGracePeriodSeconds: 30 }));
  await eventually(async () => (await shop.run('logs', 'leaving', '-c', 'app')).includes('hello'));
  await shop.run('delete', 'pod', 'leaving');
  await eventually(async () => expect(messages(await indexed('leaving'))).toEqual(['hello', 'goodbye']));
});

test('annotations choose containers, set a start pattern, and stay text', async () => {
  const service = '$(MILLRACE_NODE) "x"';
  const annotations = { pipeline: 'shop', service, 'exclude-containers': 'noisy', 'start-pattern.app': '^@' };
  const manifest = pod('tuned', annotations, 'printf "@one\\nmore\\n@two\\n"');
  const [app] = manifest.spec.containers;
  manifest.spec.initContainers = [
    { ...app, name: 'noisy', command: ['echo', 'noise'] },
    { ...app, name: 'setup', command: ['echo', 'set up'] },
  ];
  await shop.apply(job(manifest));
  await shop.wait('condition=Complete', 'job/tuned');
  await eventually(async () => {
    const events = await indexed('tuned');
    expect(messages(events).sort()).toEqual(['@one\nmore', '@two', 'set up']);
    expect(events[0].service.name).toBe(service);
  });
});

test('the kubelet, rotating at 1 MiB under a fast numbered writer, loses and repeats nothing', async () => {
  const topic = unique('rotation');
  const [bursts, burst] = [200, 1000];
  const writer = `
    for (let n = 0; n < ${bursts * burst}; await new Promise((go) => setTimeout(go, 100))) {
      process.stdout.write(Array.from({ length: ${burst} }, () => "line " + n++ + " of the writer\\n").join(""));
    }`;
  const script = `node --input-type=module -e '${writer}'; touch /tmp/done; ${STAY}`;
  const spec = { kafka: { brokers: [servers.kafka], topic } };
  await shop.apply(
    pipeline('fast', spec),
    pod('writer', { pipeline: 'fast' }, script, { terminationGracePeriodSeconds: 60 }),
  );
  await eventually(() => shop.run('exec', 'writer', '-c', 'app', '--', 'ls', '/tmp/done'));
  const files = await shop.run('exec', 'writer', '-c', 'millrace', '--', 'ls', '/var/log/millrace/pod/app');
  expect(files).toMatch(/0\.log\.\d{8}-\d{6}\.gz/);
  await shop.run('delete', 'pod', 'writer');

  await eventually(async () => {
    const arrived = messages(await inKafka(servers.kafka, topic));
    expect(arrived.find((message, n) => message !== `line ${n} of the writer`)).toBeUndefined();
    expect(arrived).toHaveLength(bursts * burst);
  });
});
