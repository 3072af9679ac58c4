import * as fs from 'node:fs';
import { join } from 'node:path';
import { cri, JAVA_TRACE, numbered, wrapped } from '../../support/log-lines.ts';
import { kubeletRotate } from '../../support/rotators.ts';
import { scratch } from '../../support/scratch.ts';
import { tailRig } from '../../support/tail.ts';

function setUp(settings = {}, source = {}) {
  const folder = scratch();
  const env = {
    MILLRACE_POD_LOGS: folder,
    MILLRACE_NAMESPACE: 'shop',
    MILLRACE_POD: 'checkout-x2x4z',
    MILLRACE_NODE: 'node-1',
    MILLRACE_POD_SETTINGS: JSON.stringify(settings),
  };
  const write = (name, messages) => {
    fs.mkdirSync(join(folder, name, '..'), { recursive: true });
    fs.appendFileSync(join(folder, name), wrapped(cri, messages));
    return join(folder, name);
  };
  return { rig: tailRig({ containers: {}, ...source }, { env }), write };
}

const byContainer = (rig) => Object.groupBy(rig.events, (event) => event.kubernetes.container.name);

test('an event names its pod, container, node and service', async () => {
  const { rig, write } = setUp({ labels: { app: 'checkout', team: 'payments' } }, { labels: { zone: 'a' } });
  write('app/0.log', [JAVA_TRACE]);
  await rig.once();
  expect(rig.events).toEqual([
    {
      '@timestamp': expect.stringMatching(/^2026-01-02T03:04:05\.\d{9}Z$/),
      message: JAVA_TRACE,
      stream: 'stdout',
      event: { id: expect.stringMatching(/^[0-9a-f]{16}-0-[0-9a-f]{8}$/), sequence: 0 },
      millrace: { v: 1, stream: expect.stringMatching(/^[0-9a-f]{16}$/), position: JAVA_TRACE.length + 1 },
      service: { name: 'checkout' },
      host: { name: 'node-1' },
      kubernetes: { namespace: 'shop', pod: { name: 'checkout-x2x4z' }, container: { name: 'app' } },
      log: { offset: 0 },
      labels: { app: 'checkout', team: 'payments', zone: 'a' },
      key: 'shop/checkout-x2x4z/app',
    },
  ]);
});

test.each([
  ['annotation', { service: 'annotation', labels: { app: 'label' } }, { service: 'source' }],
  ['source', { labels: { app: 'label' } }, { service: 'source' }],
  ['long', { labels: { app: 'short', 'app.kubernetes.io/name': 'long' } }, {}],
  ['worker', {}, {}],
])('the service is the first that is given: %s', async (name, settings, source) => {
  const { rig, write } = setUp(settings, source);
  write('worker/0.log', ['hello']);
  await rig.once();
  expect(rig.events[0].service).toEqual({ name });
});

test.each([
  [{}, ['app', 'proxy']],
  [{ containers: ['proxy', 'millrace'] }, ['proxy']],
  [{ excludeContainers: ['proxy'] }, ['app']],
])('with %j it reads %j, and never its own log', async (settings, read) => {
  const { rig, write } = setUp(settings);
  for (const name of ['app', 'proxy', 'millrace']) write(`${name}/0.log`, [name]);
  await rig.once();
  expect(rig.messages().sort()).toEqual(read);
});

test('the runs of a container are read in the order of their numbers, each to its marked end', async () => {
  const { rig, write } = setUp();
  kubeletRotate(write('app/9.log', numbered(1, 5000)));
  write('app/9.log', numbered(5001, 5002));
  write('app/10.log', numbered(5003, 5004));
  write('app/11.log', numbered(5005, 5006));
  const run = await rig.start();
  await rig.received(5006);
  expect(rig.events.filter(({ millrace }) => millrace.end)).toHaveLength(2);
  await run.stop();
  expect(rig.messages()).toEqual(numbered(1, 5006));
  const ends = rig.events.filter(({ millrace }) => millrace.end);
  expect(ends.map(({ event, message }) => [event.sequence, message])).toEqual([
    [5002, undefined],
    [2, undefined],
    [2, undefined],
  ]);
});

test('a container that has come and gone before the agent looks is read', async () => {
  const { rig, write } = setUp();
  const run = await rig.start();
  fs.appendFileSync(write('job/0.log', ['hello']), cri('goodbye', { tag: 'P' }));
  await run.stop();
  expect(rig.messages()).toEqual(['hello', 'goodbye']);
});

test('runs whose logs were removed while the agent was down become gaps', async () => {
  const { rig, write } = setUp();
  const first = write('app/0.log', ['first']);
  await rig.once();
  fs.rmSync(first);
  write('app/2.log', ['third']);
  await rig.once();
  expect(rig.messages()).toEqual(['first', expect.stringContaining('gap'), expect.stringContaining('gap'), 'third']);
});

test('a container that is first seen at a later run has a gap before it', async () => {
  const { rig, write } = setUp();
  await rig.once();
  write('app/2.log', ['third']);
  await rig.once();
  expect(rig.messages()).toEqual([expect.stringContaining('gap'), 'third']);
});

test('a log that was empty, and has since been filled and compressed, is no gap', async () => {
  const { rig, write } = setUp();
  write('app/0.log', []);
  await rig.once();
  for (const line of numbered(1, 3)) kubeletRotate(write('app/0.log', [line]));
  await rig.once();
  expect(rig.messages()).toEqual(numbered(1, 3));
});

test('rejoining is set for the source, for a container in the pipeline, and by annotation', async () => {
  const { rig, write } = setUp(
    { multiline: { annotated: { startPattern: '^\\[' } } },
    { multiline: { continuePattern: '^\\+' }, containers: { multiline: { raw: 'off', annotated: 'off' } } },
  );
  for (const name of ['usual', 'raw', 'annotated']) write(`${name}/0.log`, ['[a', '+b', ' c', '[d']);
  await rig.once();
  const messages = Object.entries(byContainer(rig)).map(([name, events]) => [
    name,
    events.map(({ message }) => message),
  ]);
  expect(Object.fromEntries(messages)).toEqual({
    usual: ['[a\n+b', ' c', '[d'],
    raw: ['[a', '+b', ' c', '[d'],
    annotated: ['[a\n+b\n c', '[d'],
  });
});
