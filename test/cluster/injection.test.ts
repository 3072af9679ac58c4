import { eventually } from './support/kubectl.ts';
import { job, NO_KAFKA, pipeline, pod, sidecarOf, STAY } from './support/manifests.ts';
import { useOperator } from './support/operator.ts';

const newNamespace = useOperator();
const shop = { pipeline: 'shop' };
const selecting = (name, app) => pipeline(name, { selector: { matchLabels: { app } }, kafka: NO_KAFKA });
/** Pods that the tests only count are kept off the node. */
const UNSCHEDULED = { schedulingGates: [{ name: 'test/held' }] };
let space;

const admit = (manifest) => space.create(manifest, '--dry-run=server');

beforeAll(async () => {
  space = await newNamespace();
  await space.apply(pipeline('shop'));
  await space.wait('condition=Ready', 'logpipeline/shop');
});

test('the application starts and stays ready while Kafka is down, and the sidecar has no token and no other logs', async () => {
  await space.apply(pod('app', shop, `echo hello; ${STAY}`));
  await space.wait('condition=Ready', 'pod/app');
  await eventually(async () => expect(await space.run('logs', 'app', '-c', 'millrace')).toMatch(/is waiting/));
  const { status } = await space.get('pod', 'app');
  expect(status.initContainerStatuses).toMatchObject([{ name: 'millrace', ready: true, restartCount: 0 }]);
  expect(status.conditions).toContainEqual(expect.objectContaining({ type: 'Ready', status: 'True' }));
  const list = (container, path) => space.run('exec', 'app', '-c', container, '--', 'ls', path);
  expect(await list('millrace', '/var/log/millrace/pod')).toBe('app\nmillrace\n');
  expect(await list('millrace', '/var/run/secrets/kubernetes.io/serviceaccount')).toBe('');
  expect(await list('app', '/var/run/secrets/kubernetes.io/serviceaccount')).toContain('token');
});

test('a pod with generateName, its own sidecar and its own securityContext gets the sidecar first, and only once', async () => {
  const manifest = pod(undefined, shop, STAY, {
    securityContext: { runAsUser: 1234, runAsNonRoot: true, fsGroup: 2000 },
  });
  manifest.metadata.generateName = 'made-';
  manifest.spec.initContainers = [{ ...manifest.spec.containers[0], name: 'proxy', restartPolicy: 'Always' }];
  const { object: first } = await space.create(manifest);
  expect(first.spec.initContainers.map(({ name }) => name)).toEqual(['millrace', 'proxy']);
  await space.wait('condition=Ready', `pod/${first.metadata.name}`);

  const { labels, annotations } = first.metadata;
  const { object: copy, stderr } = await admit({ ...first, metadata: { name: 'copy', labels, annotations } });
  expect(stderr).toBe('');
  expect(copy.spec).toEqual(first.spec);
});

test("a CronJob's pod gets the sidecar and completes", async () => {
  const { spec } = job(pod('nightly', shop, 'true'));
  const schedule = { schedule: '0 0 1 1 *', jobTemplate: { spec } };
  await space.apply({ apiVersion: 'batch/v1', kind: 'CronJob', metadata: { name: 'nightly' }, spec: schedule });
  await space.run('create', 'job', 'now', '--from=cronjob/nightly');
  await space.wait('condition=Complete', 'job/now');
  expect((await space.get('pods', '--selector=job-name=now')).items.map(sidecarOf)).toEqual([expect.anything()]);
});

test('a pod under a ResourceQuota is admitted, and a Guaranteed one stays so', async () => {
  const limited = await newNamespace();
  const hard = { 'requests.cpu': '2', 'limits.cpu': '2', 'requests.memory': '1Gi', 'limits.memory': '1Gi' };
  await limited.apply(pipeline('shop'), {
    apiVersion: 'v1',
    kind: 'ResourceQuota',
    metadata: { name: 'all' },
    spec: { hard },
  });
  await limited.wait('jsonpath={.status.used}', 'resourcequota/all');
  const container = { resources: { limits: { cpu: '100m', memory: '64Mi' } } };
  const { object } = await limited.create(pod('app', shop, STAY, { container, ...UNSCHEDULED }));
  expect(sidecarOf(object)).toBeDefined();
  expect(object.status.qosClass).toBe('Guaranteed');
});

test.each([
  ['an opted-out pod', pod('p', { ...shop, inject: 'false' })],
  ['a mirror pod', pod('p', { ...shop, 'kubernetes.io/config.mirror': 'x' }, STAY, { nodeName: 'elsewhere' })],
  ['a Windows pod', pod('p', shop, STAY, { os: { name: 'windows' }, container: { securityContext: {} } })],
  ["one of Millrace's own pods", pod('p', shop, STAY, { labels: { 'millrace.dev/component': 'collector' } })],
])('%s is left alone', async (_, manifest) => {
  const { object, stderr } = await admit(manifest);
  expect(stderr).toBe('');
  expect(sidecarOf(object)).toBeUndefined();
});

test('a selector takes a pod of the same `kubectl apply`, and reaches no other namespace', async () => {
  const [near, far] = [await newNamespace(), await newNamespace()];
  const web = pod('web', {}, STAY, { labels: { app: 'web' }, ...UNSCHEDULED });
  await near.apply(selecting('all', 'web'), web, pod('other', {}, STAY, UNSCHEDULED));
  expect(sidecarOf(await near.get('pod', 'web'))).toBeDefined();
  expect(sidecarOf(await near.get('pod', 'other'))).toBeUndefined();
  expect(sidecarOf((await far.create(web)).object)).toBeUndefined();
  expect((await far.create(pod('named', { pipeline: 'all' }, STAY, UNSCHEDULED))).stderr).toMatch(
    /no LogPipeline "all"/,
  );
});

test.each([
  [
    'a wrong annotation',
    'wrong',
    { ...shop, servce: 'x' },
    /servce: unknown annotation; did you mean millrace.dev\/service/,
  ],
  ['an unknown pipeline', 'unknown', { pipeline: 'shoop' }, /this namespace has no LogPipeline "shoop"/],
  ['two pipelines that select one pod', 'twice', {}, /LogPipelines one, two select this pod; using one/],
])('%s gives a kubectl warning and an Event', async (_, name, annotations, text) => {
  await space.apply(selecting('one', 'twice'), selecting('two', 'twice'));
  await space.wait('condition=Ready', 'logpipeline/one', 'logpipeline/two');
  const { object, stderr } = await space.create(
    pod(name, annotations, STAY, { labels: { app: name }, ...UNSCHEDULED }),
  );
  expect(stderr).toMatch(text);
  await eventually(async () => {
    const { items } = await space.get('events', `--field-selector=involvedObject.uid=${object.metadata.uid}`);
    expect(items).toMatchObject([{ type: 'Warning', message: expect.stringMatching(text) }]);
  });
});

test('pods with no sidecar or an outdated one are counted and named in the status', async () => {
  const late = await newNamespace();
  const counted = (name) => pod(name, shop, STAY, UNSCHEDULED);
  await late.apply(counted('early'), pipeline('shop'), counted('old'));
  await late.patch('logpipeline/shop', { spec: { sidecar: { resources: { limits: { memory: '256Mi' } } } } });
  await late.wait('jsonpath={.status.observedGeneration}=2', 'logpipeline/shop');
  await eventually(async () => {
    const { object } = await late.create(counted('new'), '--dry-run=server');
    expect(sidecarOf(object).resources.limits).toEqual({ cpu: '500m', memory: '256Mi' });
  });
  await late.apply(counted('new'));
  const pods = { injected: 2, missing: 1, missingNames: ['early'], outdated: 1, outdatedNames: ['old'] };
  await eventually(async () => expect((await late.get('logpipeline', 'shop')).status.pods).toEqual(pods));
  expect(await late.condition('shop', 'Injected')).toMatchObject({ status: 'False', reason: 'SidecarMissing' });
});

test.each([
  ['a misspelt key', { kafka: { ...NO_KAFKA, topik: 'x' } }, /spec.kafka.topik: unknown key; did you mean "topic"/],
  ['a wrong type', { kafka: { ...NO_KAFKA, brokers: 'kafka:9092' } }, /spec.kafka.brokers: write a list/],
  ['nowhere to send', {}, /spec: events need a place to go: add kafka or sinks/],
  [
    'a secret from a file',
    { kafka: { ...NO_KAFKA, tls: { ca: { file: '/x' } } } },
    /spec.kafka.tls.ca: .*use secretKeyRef/,
  ],
  [
    "the sidecar's credentials as a log",
    files('/etc/millrace/secrets/*/*'),
    /paths\[0\]: \/etc\/millrace is never read/,
  ],
  ['an image of its own', { kafka: NO_KAFKA, sidecar: { image: 'other' } }, /spec.sidecar.image: unknown key/],
  ['a command to run', { kafka: NO_KAFKA, sources: [{ name: 'x', exec: { command: ['id'] } }] }, /sources\[0\].exec/],
])('a pipeline with %s is refused, with the field and the fix', async (_, spec, text) => {
  const { code, stderr } = await admit(pipeline('bad', spec));
  expect(stderr).toMatch(text);
  expect(code).toBe(1);
});

test('a stored pipeline gains no defaults, and `multiline: off` may arrive as false', async () => {
  const spec = { kafka: NO_KAFKA, sources: [{ name: 'out', containers: {}, multiline: false }] };
  expect((await admit(pipeline('plain', spec))).object.spec).toEqual(spec);
});

function files(path) {
  return { kafka: NO_KAFKA, sources: [{ name: 'files', files: { paths: [path] } }] };
}
