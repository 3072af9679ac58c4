import { eventually, kubectl, makeNamespace } from './support/kubectl.ts';
import { pipeline, pod, sidecarOf, STAY } from './support/manifests.ts';
import { install, useOperator } from './support/operator.ts';
import { inCollector, messages, ofPod } from './support/read-back.ts';

const newNamespace = useOperator();
const shop = { pipeline: 'shop' };
const spec = {
  sources: [
    { name: 'stdout', containers: {} },
    { name: 'files', files: { paths: ['/var/log/app/*.log'] } },
  ],
  sinks: [{ name: 'local', file: { path: 'out/events' } }],
};
const WRITE = `echo to stdout; echo to a file >/var/log/app/app.log; ${STAY}`;
let strict;

const collected = async (name) => messages(ofPod(await inCollector(strict, 'shop'), name)).sort();

beforeAll(async () => {
  strict = await newNamespace('restricted');
  await strict.apply(pipeline('shop', spec));
});

test('without the driver a restricted pod starts, gets its files, and is told the value to set', async () => {
  const { stderr } = await strict.create(pod('before', shop, WRITE));
  expect(stderr).toMatch(/stdout is not collected.*csi.enabled=true/);
  await strict.wait('condition=Ready', 'pod/before');
  await eventually(async () => expect(await collected('before')).toEqual(['to a file']));
});

test("a link from a log folder does not make the sidecar's credentials into events", async () => {
  const links =
    'ln -s /etc/millrace/link/tls.key key.log; ln -s ../../../../../../../etc/millrace/config/pipeline.json config.log';
  await strict.apply(pod('linking', shop, `cd /var/log/app; ${links}; echo honest >real.log; ${STAY}`));
  await eventually(async () => expect(await collected('linking')).toEqual(['honest']));
  await strict.run('delete', 'pod', 'linking');
  expect(await collected('linking')).toEqual(['honest']);
});

describe('with csi.enabled', () => {
  beforeAll(async () => {
    await makeNamespace('millrace-csi', 'privileged');
    await install('csi.enabled=true', 'csi.namespace=millrace-csi');
  });
  afterAll(() => strict.run('delete', 'pods', '--all'));

  /** Replicas with the old values answer for a few seconds after an upgrade. */
  const volumeIn = (space, kind) =>
    eventually(async () => {
      const { object } = await space.create(pod('p', shop), '--dry-run=server');
      return object.spec.volumes.find(({ name }) => name === 'millrace-pod-logs')[kind] ?? false;
    });

  test('baseline namespaces get the driver by themselves, and others keep the hostPath', async () => {
    const [baseline, open] = [await newNamespace('baseline'), await newNamespace()];
    for (const space of [baseline, open]) await space.apply(pipeline('shop'));
    expect(await volumeIn(baseline, 'csi')).toEqual({ driver: 'logs.millrace.dev', readOnly: true });
    expect(await volumeIn(open, 'hostPath')).toMatchObject({ path: '/var/log/pods' });
  });

  test("a restricted pod's stdout is collected", async () => {
    const { stderr, object } = await strict.create(pod('after', shop, WRITE));
    expect([stderr, sidecarOf(object).name]).toEqual(['', 'millrace']);
    await eventually(async () => expect(await collected('after')).toEqual(['to a file', 'to stdout']));
  });

  test("a pod that names another in its volume's attributes gets its own folder, read-only", async () => {
    const { name, namespace, uid } = (await strict.get('pod', 'after')).metadata;
    const claims = Object.entries({ name, namespace, uid }).map(([key, value]) => [
      `csi.storage.k8s.io/pod.${key}`,
      value,
    ]);
    const volumes = [
      {
        name: 'logs',
        csi: { driver: 'logs.millrace.dev', readOnly: true, volumeAttributes: Object.fromEntries(claims) },
      },
    ];
    const container = { name: 'curious', volumeMounts: [{ name: 'logs', mountPath: '/logs' }] };
    await strict.apply(pod('curious', {}, STAY, { volumes, container }));
    await strict.wait('condition=Ready', 'pod/curious');
    expect(await strict.run('exec', 'curious', '--', 'ls', '/logs')).toBe('curious\n');
    expect(await strict.run('exec', 'curious', '--', 'grep', ' /logs ', '/proc/mounts')).toMatch(/ ro,/);
  });

  test('a pod that asks to write to its log folder is refused the volume', async () => {
    const volumes = [{ name: 'logs', csi: { driver: 'logs.millrace.dev' } }];
    const container = { volumeMounts: [{ name: 'logs', mountPath: '/logs' }] };
    await strict.apply(pod('writing', {}, STAY, { volumes, container }));
    await eventually(async () => expect(await strict.run('events', '--for=pod/writing')).toMatch(/set readOnly: true/));
  });

  test('pods keep their logs, and can be deleted, after the driver restarts', async () => {
    await kubectl('-n', 'millrace-csi', 'delete', 'pods', '--all');
    expect(await strict.run('exec', 'curious', '--', 'ls', '/logs')).toBe('curious\n');
    await strict.run('delete', 'pods', 'curious', 'after', '--timeout=120s');
  });
});
