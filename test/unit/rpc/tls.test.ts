import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { batchOf } from '../../../agent/event/batch.ts';
import { ENV } from '../../../crds/pod-contract.ts';
import { issue } from '../../../operator/certificates/issue.ts';
import { faultProxy } from '../../support/fault-proxy.ts';
import { rpcCollector, rpcSidecar } from '../../support/rpc.ts';
import { sampleEvent } from '../../support/sample-event.ts';
import { scratch } from '../../support/scratch.ts';
import { until } from '../../support/until.ts';

const holders = { collector: { host: 'localhost' }, sidecar: {} };
const batch = batchOf('', [sampleEvent(0, { message: 'for your eyes only' })]);
const named = ({ address }) => address.replace('127.0.0.1', 'localhost');
const listen = '127.0.0.1:0';

let ours, theirs;
beforeAll(async () => ([ours, theirs] = await Promise.all([0, 1].map(() => issue(holders, Date.now(), 3_600_000)))));

/** Writes a holder's files as the operator mounts them, and gives the environment that names them. */
function mount(issued, holder, { trusting = issued, env = { [ENV.linkTls]: scratch() } } = {}) {
  const files = {
    'ca.crt': trusting['ca.crt'],
    'tls.crt': issued[`${holder}.crt`],
    'tls.key': issued[`${holder}.key`],
  };
  for (const [name, pem] of Object.entries(files)) writeFileSync(join(env[ENV.linkTls], name), pem);
  return env;
}

test("with the operator's certificates, events cross and cannot be read on the way", async () => {
  const collector = await rpcCollector({ listen, env: mount(ours, 'collector') });
  const proxy = await faultProxy(collector.address, { host: '127.0.0.1' });
  const seen = [];
  proxy.onRequest = (chunk) => void seen.push(chunk);
  await rpcSidecar(named(proxy), { env: mount(ours, 'sidecar') }).send(batch);
  expect(collector.stored).toHaveLength(1);
  expect(Buffer.concat(seen).includes('for your eyes only')).toBe(false);
});

test.each([
  ['no TLS', () => ({})],
  ["another pipeline's certificate", () => mount(theirs, 'sidecar', { trusting: ours })],
  ["a collector's certificate", () => mount(ours, 'collector')],
])('a sidecar with %s is refused', async (_, env) => {
  const collector = await rpcCollector({ listen, env: mount(ours, 'collector') });
  const { send, problem } = rpcSidecar(named(collector), { env: env() });
  send(batch);
  await until(problem);
  await until(() => collector.context.logs.some(({ msg }) => msg.startsWith('refused a connection')));
  expect(collector.flushes).toBe(0);
});

test.each([
  ['no TLS', () => ({}), named],
  ["another pipeline's certificate", () => mount(theirs, 'collector', { trusting: ours }), named],
  ['a certificate for another name', () => mount(ours, 'collector'), ({ address }) => address],
])('a collector with %s is sent nothing', async (_, env, addressOf) => {
  const collector = await rpcCollector({ listen, env: env() });
  const { send, problem } = rpcSidecar(addressOf(collector), { env: mount(ours, 'sidecar') });
  send(batch);
  await until(problem);
  expect(collector.flushes).toBe(0);
});

test('both sides wait for certificates that are not there yet, and never fall back to plain text', async () => {
  const [collectorEnv, sidecarEnv] = [0, 1].map(() => ({ [ENV.linkTls]: scratch() }));
  const starting = rpcCollector({ listen, env: collectorEnv });
  setImmediate(() => mount(ours, 'collector', { env: collectorEnv }));
  const collector = await starting;
  expect(collector.context.logs[0].msg).toMatch(/certificates is waiting.*ca.crt/);
  const { send, problem } = rpcSidecar(named(collector), { env: sidecarEnv });
  const sent = send(batch);
  expect(await until(problem)).toContain('ca.crt');
  mount(ours, 'sidecar', { env: sidecarEnv });
  await sent;
  expect(collector.stored).toHaveLength(1);
});

test('renewed certificates are used for the next connection, and a broken renewal is not', async () => {
  const [collectorEnv, sidecarEnv] = [mount(ours, 'collector'), mount(ours, 'sidecar')];
  const collector = await rpcCollector({ listen, env: collectorEnv });
  const proxy = await faultProxy(collector.address, { host: '127.0.0.1' });
  const { send } = rpcSidecar(named(proxy), { env: sidecarEnv });
  writeFileSync(join(collectorEnv[ENV.linkTls], 'tls.key'), theirs['collector.key']);
  await send(batch);
  mount(theirs, 'collector', { env: collectorEnv });
  mount(theirs, 'sidecar', { env: sidecarEnv });
  proxy.cut();
  await send(batch);
  const outdated = rpcSidecar(named(collector), { env: mount(ours, 'sidecar', { trusting: theirs }) });
  outdated.send(batch);
  await until(outdated.problem);
  expect(collector.stored).toHaveLength(2);
});
