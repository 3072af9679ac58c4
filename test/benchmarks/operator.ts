// The operator with 200 pipelines and 5,000 pods: `npm run bench:operator`. The pods are objects only, and never run.
import { cpus, loadavg } from 'node:os';
import { Client } from '../../operator/kube/client.ts';
import { pathOf } from '../../operator/kube/resources.ts';
import { eventually, kubectl, makeNamespace } from '../cluster/support/kubectl.ts';
import { NO_KAFKA, pipeline, pod, STAY } from '../cluster/support/manifests.ts';
import { besideOperator, install, leader, system } from '../cluster/support/operator.ts';

const [NAMESPACES, PIPELINES, PODS, REVIEWS] = [10, 200, 5000, 5000];
const client = new Client();
const namespaceOf = (n) => `scale-${n % NAMESPACES}`;
const sinks = [{ name: 'search', elasticsearch: { urls: ['http://127.0.0.1:1'], index: 'logs' } }];

/** Half opt in by annotation, and half are selected. */
function workload(n) {
  const app = `app-${n % PIPELINES}`;
  const env = Array.from({ length: 20 }, (_, index) => ({ name: `SETTING_${index}`, value: `value ${index} of ${n}` }));
  const spec = {
    labels: { app, version: 'v1', team: 'shop' },
    container: { env },
    schedulingGates: [{ name: 'test/held' }],
  };
  return pod(`pod-${n}`, n % 2 ? { pipeline: app } : {}, STAY, spec);
}

async function create(kind, count, make) {
  console.error(`Making ${count} ${kind}s`);
  let next = 0;
  const worker = async () => {
    for (let n = next++; n < count; n = next++)
      await client.call('POST', pathOf(kind, namespaceOf(n)), { body: make(n) });
  };
  await Promise.all(Array.from({ length: 4 }, worker));
}

/** Runs in the operator's pod. Gives each review's round trip in milliseconds, sorted. */
async function timeReviews({ ca, servername, bodies, count }) {
  const { Agent, request } = await import('node:https');
  const { json } = await import('node:stream/consumers');
  const options = {
    host: '127.0.0.1',
    port: 9443,
    path: '/pods',
    method: 'POST',
    ca,
    servername,
    agent: new Agent({ keepAlive: true }),
  };
  const times = [];
  for (let n = 0; n < count; n++) {
    const began = performance.now();
    const answer = await new Promise((resolve) => request(options, resolve).end(bodies[n % bodies.length]));
    if (!(await json(answer)).response.patch) throw new Error('a pod got no sidecar');
    times.push(performance.now() - began);
  }
  console.log(JSON.stringify(times.sort((a, b) => a - b)));
}

async function peakMiB() {
  const status = await system.run('exec', await leader(), '--', 'cat', '/proc/1/status');
  return Math.round(/VmHWM:\s+(\d+)/.exec(status)[1] / 1024);
}

async function counted(expected) {
  const { items } = await client.call('GET', pathOf('LogPipeline'));
  return items.reduce((sum, { status }) => sum + (status?.pods.injected ?? 0), 0) === expected;
}

await install();
for (let n = 0; n < NAMESPACES; n++) await makeNamespace(namespaceOf(n));
await create('LogPipeline', PIPELINES, (n) => {
  const selector = { matchLabels: { app: `app-${n}` } };
  return pipeline(`app-${n}`, { selector, kafka: NO_KAFKA, sinks, collector: { replicas: 0 } });
});
await create('Pod', PODS, workload);
await eventually(() => counted(PODS), 600_000);

const { data } = await system.get('secret', 'millrace-operator-webhook');
const bodies = Array.from({ length: PIPELINES }, (_, n) =>
  JSON.stringify({ kind: 'AdmissionReview', request: { uid: `${n}`, namespace: namespaceOf(n), object: workload(n) } }),
);
const input = { ca: atob(data['ca.crt']), servername: `millrace-operator.${system.name}.svc`, bodies, count: REVIEWS };
const times = JSON.parse(await besideOperator(`await (${timeReviews})(${JSON.stringify(input)})`));
const percentile = (share) => times[Math.floor(times.length * share)].toFixed(1);
const [load] = loadavg();
const whileGrowing = await peakMiB();

await system.run('rollout', 'restart', 'deployment/millrace-operator');
await system.run('rollout', 'status', 'deployment/millrace-operator');
await kubectl('-n', namespaceOf(0), 'delete', 'pod', 'pod-0');
await eventually(() => counted(PODS - 1), 600_000);

console.log(
  `${PIPELINES} pipelines and ${PODS} pods, on ${cpus().length} x ${cpus()[0].model}, load ${load.toFixed(1)}`,
);
console.log(`Admission, ${REVIEWS} reviews: p50 ${percentile(0.5)} ms, p99 ${percentile(0.99)} ms`);
console.log(
  `The leader's peak RSS: ${whileGrowing} MiB as they were made, ${await peakMiB()} MiB starting with all of them`,
);
