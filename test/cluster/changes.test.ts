import { readFileSync } from 'node:fs';
import { unique, useServers } from '../support/servers.ts';
import { attempt, eventually } from './support/kubectl.ts';
import { from, pipeline, pod, secret } from './support/manifests.ts';
import { useOperator } from './support/operator.ts';
import { inCollector, messages } from './support/read-back.ts';

const servers = useServers('kafka-secure');
const newNamespace = useOperator();
const local = { name: 'local', file: { path: 'out/events' } };
const COUNT = `trap 'end=1' TERM; n=0; until [ "$end" ]; do echo line $n; n=$((n + 1)); sleep 0.05; done; echo wrote $n`;

async function identities(space) {
  const { items } = await space.get('pods');
  const restarts = ({ initContainerStatuses = [], containerStatuses }) =>
    [...initContainerStatuses, ...containerStatuses].map((each) => each.restartCount);
  return items.map(({ metadata, status }) => [metadata.uid, restarts(status)]);
}

/** Ends the writer, and checks that each of its lines is in the collector's files once and in order. */
async function expectEveryLine(space) {
  await space.run('delete', 'pod', 'writer');
  const arrived = await eventually(async () => {
    const all = messages((await inCollector(space, 'shop')).sort((a, b) => a.event.sequence - b.event.sequence));
    return all.at(-1).startsWith('wrote') && all;
  });
  const count = Number(arrived.pop().split(' ')[1]);
  expect(arrived).toEqual(Array.from({ length: count }, (_, n) => `line ${n}`));
}

test('a rotated Secret and an edit reach the running sidecar and collector, with no restart, loss or repeat', async () => {
  const space = await newNamespace();
  const ca = readFileSync(`${process.env.STATE}/java/kafka-secure/tls/ca.crt`, 'utf8');
  const kafka = {
    brokers: [servers['kafka-secure'].replace(/\d+$/, '19095')],
    topic: unique('changes'),
    tls: { ca: from('kafka', 'ca.crt') },
    sasl: { mechanism: 'scram-sha-512', username: 'logs', password: from('kafka', 'password') },
  };
  const credentials = (password) => secret('kafka', { 'ca.crt': ca, password, unrelated: 'private' });
  const writer = pod('writer', { pipeline: 'shop' }, COUNT, { terminationGracePeriodSeconds: 30 });
  await space.apply(credentials('expired'), pipeline('shop', { kafka, sinks: [local] }), writer);
  await eventually(async () =>
    expect(await space.condition('shop', 'Ready')).toMatchObject({ reason: 'CannotDeliver' }),
  );
  await space.wait('condition=Ready', 'pod/writer');
  expect(await space.run('exec', 'writer', '-c', 'millrace', '--', 'ls', '/etc/millrace/secrets/kafka/')).toBe(
    'ca.crt\npassword\n',
  );
  const before = await identities(space);

  await space.apply(credentials('testbed'));
  await eventually(async () => (await space.refreshVolumes(), (await inCollector(space, 'shop')).length > 0));
  await space.wait('condition=Ready', 'logpipeline/shop');

  const sources = [{ name: 'containers', containers: {}, labels: { edition: 'second' } }];
  const copy = { name: 'copy', file: { path: 'copy/events' } };
  await space.patch('logpipeline/shop', { spec: { sources, sinks: [local, copy] } });
  await eventually(async () => {
    await space.refreshVolumes();
    await space.run('exec', 'deployment/millrace-shop-collector', '--', 'grep', '-rq', '"edition":"second"', 'copy');
  });
  expect(await identities(space)).toEqual(before);
  await expectEveryLine(space);
});

describe('without Kafka', () => {
  let space;
  beforeAll(async () => {
    space = await newNamespace();
    const other = pipeline('other', { sinks: [local], collector: { replicas: 0 } });
    const writer = pod('writer', { pipeline: 'shop' }, COUNT, { terminationGracePeriodSeconds: 30 });
    await space.apply(pipeline('shop', { sinks: [local] }), other, writer, pod('stranger', { pipeline: 'other' }));
    await space.wait('condition=Ready', 'logpipeline/shop', 'pod/writer', 'pod/stranger');
  });

  /** Whether the collector keeps a connection from this sidecar open, once the handshake is done. */
  async function isAdmitted(name, withCertificate) {
    const script = `
      const read = (file) => require('fs').readFileSync('/etc/millrace/link/' + file);
      const own = ${withCertificate} && { cert: read('tls.crt'), key: read('tls.key') };
      const options = { ...own, rejectUnauthorized: false };
      const socket = require('tls').connect(4545, 'millrace-shop-collector.${space.name}.svc', options);
      let reached = false;
      socket.on('connect', () => (reached = true)).on('error', () => {}).resume();
      socket.on('close', () => (console.log(reached ? 'refused' : 'unreached'), process.exit()));
      socket.on('secureConnect', () => socket.setTimeout(5000, () => (console.log('admitted'), process.exit())));`;
    return (
      await attempt('kubectl', ['-n', space.name, 'exec', '-i', name, '-c', 'millrace', '--', 'node'], script)
    ).stdout.trim();
  }

  test("the collector admits its own pipeline's sidecars, and no other client", async () => {
    await eventually(async () => (await inCollector(space, 'shop')).length > 0);
    const answers = await Promise.all([
      isAdmitted('writer', true),
      isAdmitted('writer', false),
      isAdmitted('stranger', true),
    ]);
    expect(answers).toEqual(['admitted', 'refused', 'refused']);
  });

  test('certificates that are lost are issued again, and each line still arrives once', async () => {
    const authority = (target, ...container) =>
      space.run('exec', target, ...container, '--', 'cat', '/etc/millrace/link/ca.crt');
    const old = await authority('writer', '-c', 'millrace');
    await space.run('delete', 'secret', 'millrace-link');
    await eventually(async () => {
      await space.refreshVolumes();
      const held = [await authority('writer', '-c', 'millrace'), await authority('deployment/millrace-shop-collector')];
      return !held.includes(old) && (await isAdmitted('writer', true)) === 'admitted';
    });
    await expectEveryLine(space);
  });
});

test("a collector that cannot reach a sink shows in the status with the reason, and the sink's Secret stays with it", async () => {
  const space = await newNamespace();
  const elasticsearch = {
    urls: ['http://127.0.0.1:1'],
    index: 'logs',
    username: 'u',
    password: from('search', 'password'),
  };
  const shop = pipeline('shop', { sinks: [{ name: 'search', elasticsearch }] });
  await space.apply(secret('search', { password: 'private' }), shop, pod('writer', { pipeline: 'shop' }));
  await eventually(async () => {
    const message = expect.stringMatching(/sink search: .*ECONNREFUSED/);
    expect(await space.condition('shop', 'Ready')).toMatchObject({ status: 'False', reason: 'CannotDeliver', message });
  });
  expect(
    JSON.stringify([await space.get('pod', 'writer'), await space.get('configmap', 'millrace-shop-sidecar')]),
  ).not.toContain('search');
  const held = await space.run(
    'exec',
    'deployment/millrace-shop-collector',
    '--',
    'cat',
    '/etc/millrace/secrets/search/password',
  );
  expect(held).toBe('private');
});
