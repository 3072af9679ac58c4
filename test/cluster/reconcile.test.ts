import { eventually, kubectl, succeed } from './support/kubectl.ts';
import { from, NO_KAFKA, pipeline, pod, sidecarOf, STAY } from './support/manifests.ts';
import { leader, OPERATOR_PODS, system, useOperator } from './support/operator.ts';

const newNamespace = useOperator();
const sinks = [{ name: 'local', file: { path: 'out/events' } }];
const COLLECTOR = 'deployment/millrace-shop-collector';
const CONFIG = 'configmap/millrace-shop-sidecar';
let space;

const isReady = () => space.wait('condition=Ready', 'logpipeline/shop');

/** How many writes the API server has taken for the kinds that the operator keeps. Those that changed nothing count. */
async function writes() {
  const kinds = /resource="(logpipelines|configmaps|secrets|services|deployments|mutatingwebhookconfigurations)"/;
  const lines = (await kubectl('get', '--raw', '/metrics')).split('\n');
  const counted = lines.filter(
    (line) => /^apiserver_request_total.*verb="(APPLY|PATCH|PUT|POST|DELETE)"/.test(line) && kinds.test(line),
  );
  return counted.reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
}

beforeAll(async () => {
  space = await newNamespace('restricted');
  await space.apply(pipeline('shop', { sinks }));
  await isReady();
});

test('the objects are applied on the server and owned, and the collector passes `restricted`', async () => {
  const { metadata, status } = await space.get('logpipeline', 'shop');
  const { items } = await space.get(
    'configmaps,services,deployments,secrets',
    '--show-managed-fields',
    '--selector=app.kubernetes.io/managed-by',
  );
  expect(items.map(({ kind }) => kind)).toEqual(['ConfigMap', 'ConfigMap', 'Service', 'Deployment', 'Secret']);
  for (const item of items) {
    expect(item.metadata.ownerReferences).toMatchObject([{ uid: metadata.uid }]);
    expect(item.metadata.managedFields[0]).toMatchObject({ manager: 'millrace-operator', operation: 'Apply' });
  }
  expect(status.conditions).toMatchObject(Array(4).fill({ status: 'True', observedGeneration: 1 }));
});

test('at rest the operator writes nothing', async () => {
  const renewal = async () => Date.parse((await system.get('lease', 'millrace-operator')).spec.renewTime);
  await eventually(async () => {
    const [before, since] = [await writes(), await renewal()];
    // By the leader's own clock, two rounds of its periodic checks.
    await eventually(async () => (await renewal()) - since > 12_000);
    expect(await writes()).toBe(before);
  });
});

test('drift is repaired', async () => {
  const { data } = await space.get(CONFIG);
  await space.patch(CONFIG, { data: { 'pipeline.json': '{}' }, metadata: { labels: null } });
  await space.run('delete', 'service/millrace-shop-collector');
  await space.patch(COLLECTOR, { spec: { revisionHistoryLimit: 9 } });
  await eventually(async () => {
    expect((await space.get(CONFIG)).data).toEqual(data);
    expect((await space.get(COLLECTOR)).spec.revisionHistoryLimit).toBe(2);
    await space.get('service/millrace-shop-collector');
  });
});

test('an edit that names a missing Secret leaves the old collector running, and says why', async () => {
  const [old] = (await space.get('pods')).items;
  const elasticsearch = { urls: ['http://127.0.0.1:1'], index: 'logs', apiKey: from('absent', 'key') };
  await space.patch('logpipeline/shop', { spec: { sinks: [...sinks, { name: 'search', elasticsearch }] } });
  await eventually(async () => expect((await space.condition('shop', 'Ready')).message).toMatch(/Secret absent/));
  const ready = (await space.get('pods')).items.filter(({ status }) => status.containerStatuses[0].ready);
  expect(ready.map(({ metadata }) => metadata.uid)).toEqual([old.metadata.uid]);
  await space.patch('logpipeline/shop', { spec: { sinks } });
  await isReady();
});

test('the scale subresource drives the collectors', async () => {
  await space.run('scale', 'logpipeline/shop', '--replicas=2');
  await space.wait('jsonpath={.status.collector.readyReplicas}=2', 'logpipeline/shop');
  const scale = await space.get('logpipeline/shop', '--subresource=scale');
  expect(scale).toMatchObject({
    spec: { replicas: 2 },
    status: { replicas: 2, selector: 'millrace.dev/collector=shop' },
  });
  await space.run('scale', 'logpipeline/shop', '--replicas=1');
  await space.wait('jsonpath={.status.collector.replicas}=1', 'logpipeline/shop');
});

test("a pipeline whose objects cannot be made says why, takes nothing of another's, and affects no other", async () => {
  const theirs = {
    apiVersion: 'v1',
    kind: 'ConfigMap',
    metadata: { name: 'millrace-clash-sidecar' },
    data: { a: 'b' },
  };
  await space.apply(theirs, pipeline('clash'), pipeline('later'));
  await space.wait('condition=Ready', 'logpipeline/later');
  await eventually(async () => {
    expect(await space.condition('clash', 'Ready')).toMatchObject({
      reason: 'ApplyFailed',
      message: expect.stringMatching(/is not Millrace's/),
    });
  });
  expect((await space.get('configmap/millrace-clash-sidecar')).data).toEqual(theirs.data);
  await space.run('delete', 'configmap/millrace-clash-sidecar');
  await space.wait('condition=Ready', 'logpipeline/clash');
});

test('a pipeline that loses its sinks and gains Kafka loses its collector and certificates', async () => {
  const other = await newNamespace();
  await other.apply(pipeline('shop', { sinks, collector: { replicas: 0 } }));
  await eventually(() => other.get(COLLECTOR));
  await other.patch('logpipeline/shop', { spec: { sinks: null, kafka: NO_KAFKA } });
  await eventually(async () => {
    const left = await other.run(
      'get',
      'configmaps,services,deployments,secrets',
      '-o=name',
      '--selector=app.kubernetes.io/managed-by',
    );
    expect(left).toBe(`${CONFIG}\n`);
  });
});

test('the other replica takes over from a leader that is gone', async () => {
  const old = await leader();
  expect((await system.get('pods', OPERATOR_PODS)).items.length).toBeGreaterThanOrEqual(2);
  await system.run('delete', 'pod', old, '--wait=false');
  await eventually(async () => ![old, ''].includes(await leader()));
  await space.apply(pipeline('after-failover'));
  await space.wait('condition=Ready', 'logpipeline/after-failover');
  await system.run('rollout', 'status', 'deployment/millrace-operator');
});

test('watches survive a restart of the API server, and one whose version has expired lists again', async () => {
  const restarts = async () =>
    (await system.get('pods', OPERATOR_PODS)).items.map(({ status }) => status.containerStatuses[0].restartCount);
  const started = async () => /^process_start_time_seconds .*/m.exec(await kubectl('get', '--raw', '/metrics'))[0];
  const before = await started();
  await succeed('sh', ['-c', process.env.MILLRACE_TEST_RESTART_API]);
  await eventually(async () => (await started()) !== before && kubectl('get', '--raw', '/readyz'));
  await eventually(() => space.apply(pipeline('after-restart')));
  await space.wait('condition=Ready', 'logpipeline/after-restart');
  await eventually(async () => {
    const { object } = await space.create(pod('p', { pipeline: 'after-restart' }, STAY), '--dry-run=server');
    expect(sidecarOf(object)).toBeDefined();
  });
  expect(new Set(await restarts())).toEqual(new Set([0]));

  // The restarted server has no history, so it answers a watch from version 1 with a real 410.
  const output = await succeed(process.execPath, ['test/cluster/support/expired-watch.ts', space.name]);
  expect(JSON.parse(output)).toEqual({ answers: [410], seen: expect.arrayContaining(['made-meanwhile']) });
});
