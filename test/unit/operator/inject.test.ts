import { toJsonPatch } from '../../../operator/inject/additions.ts';
import { filesSource, from, injected, kafka, known, pod } from './samples.ts';

const app = (fields) => ({ containers: [{ name: 'app', ...fields }] });
const mounted = (volume, mount = {}) => ({
  volumes: [{ name: 'v', ...volume }],
  ...app({ volumeMounts: [{ name: 'v', mountPath: '/data/', ...mount }] }),
});

describe('the patch', () => {
  const original = pod(
    { 'files.app': '/var/log/app/*.log' },
    { future: 1, initContainers: [{ name: 'init', future: 2 }] },
  );

  test('only adds, and keeps fields that it does not know', () => {
    const { pod: result, additions } = injected(original);
    const patch = toJsonPatch(additions);
    expect(new Set(patch.map(({ op }) => op))).toEqual(new Set(['add']));
    expect(patch.map(({ path }) => path)).toContain('/metadata/labels/millrace.dev~1sidecar');
    expect(result.spec).toMatchObject({
      future: 1,
      initContainers: [{ name: 'millrace' }, { name: 'init', future: 2 }],
    });
  });

  test('is empty the second time', () => {
    expect(injected(injected(original).pod)).toMatchObject({ additions: [], warnings: [] });
  });

  test('makes the metadata of a template that has none', () => {
    const { pod: result } = injected({ spec: app() }, { spec: { kafka, selector: {} } });
    expect(result.metadata.labels).toEqual({ 'millrace.dev/sidecar': 'shop' });
  });
});

test.each([
  [{ matchLabels: { app: 'web' } }, true],
  [{ matchLabels: { app: 'web', tier: 'x' } }, false],
  [{ matchExpressions: [{ key: 'app', operator: 'In', values: ['db', 'web'] }] }, true],
  [{ matchExpressions: [{ key: 'app', operator: 'NotIn', values: ['web'] }] }, false],
  [{ matchExpressions: [{ key: 'tier', operator: 'NotIn', values: ['x'] }] }, true],
  [{ matchExpressions: [{ key: 'constructor', operator: 'Exists' }] }, false],
  [{ matchExpressions: [{ key: 'app', operator: 'DoesNotExist' }] }, false],
  [undefined, false],
])('the selector %j takes a pod labelled app=web: %s', (selector, taken) => {
  const { sidecar } = injected(pod({ pipeline: undefined }, {}, { app: 'web' }), { spec: { kafka, selector } });
  expect(sidecar !== undefined).toBe(taken);
});

test('of two selectors the older wins, and an annotation beats both', () => {
  const made = (name, creationTimestamp) => known({ kafka, selector: {} }, { name, creationTimestamp });
  const pipelines = [made('a', '2026-02-01'), made('b', '2026-01-01')];
  const chosen = (name) => injected(pod({ pipeline: name }), { pipelines }).pod.metadata.labels['millrace.dev/sidecar'];
  expect([chosen(undefined), chosen('a')]).toEqual(['b', 'a']);
});

test.each([
  [{ service: 'checkout' }, { service: 'checkout' }],
  [{ containers: ' app, ' }, { containers: ['app'] }],
  [{ 'exclude-containers': 'istio-proxy' }, { excludeContainers: ['istio-proxy'] }],
  [
    { 'start-pattern.app': '^a', 'continue-pattern.app': 'b$' },
    { multiline: { app: { startPattern: '^a', continuePattern: 'b$' } } },
  ],
  [{ 'multiline.app': 'off' }, { multiline: { app: 'off' } }],
  [{ 'files.app': '/logs/{a,b}.log,/logs/c.log' }, { files: [{ path: '/logs/{a,b}.log' }, { path: '/logs/c.log' }] }],
])('the annotations %j reach the sidecar', (annotations, settings) => {
  expect(injected(pod(annotations))).toMatchObject({ settings, warnings: [] });
});

test.each([
  [{ inject: 'no' }, /write "true" or "false"/],
  [{ containers: 'ap' }, /no container "ap"; it has app/],
  [{ 'start-pattern.app': '(' }, /RE2/],
  [{ 'start-pattern': '^a' }, /did you mean/],
  [{ toString: 'x' }, /unknown annotation/],
  [{ 'files.web': '/logs/a.log' }, /no container "web"/],
  [{ 'files.app': 'logs/a.log' }, /absolute path/],
  [{ 'files.app': '/logs/../etc/millrace/*' }, /without \.\./],
  [{ 'files.app': '/logs/{..,x}/*' }, /without \.\./],
  [{ 'files.app': '//var/run/./secrets/*/*' }, /never read as a log/],
  [{ 'files.app': '/e*/millrace/*' }, /before any wildcard/],
  [{ 'files.app': '/app/*.log' }, /would hide the image's files/],
  [{ 'files.app': '/var/log/app.log' }, /would hide the image's files/],
  [{ 'files.app': '/opt/catalog/*.log' }, /would hide the image's files/],
])('the wrong annotation %j gives a warning, and the pod its sidecar', (annotations, warning) => {
  const result = injected(pod(annotations));
  expect(result).toMatchObject({ warnings: [expect.stringMatching(warning)], sidecar: { name: 'millrace' } });
  expect(result.pod.spec.containers).toEqual([{ name: 'app' }]);
});

test('the kubelet finds nothing to expand in an annotation', () => {
  const { env, settings } = injected(pod({ service: '$(MILLRACE_NODE) é' }));
  expect(env.MILLRACE_POD_SETTINGS).not.toContain('$');
  expect(settings.service).toBe('$(MILLRACE_NODE) é');
});

test.each([
  ['a container of its name', { containers: [{ name: 'millrace' }] }],
  ['a volume of its own', { volumes: [{ name: 'millrace-state' }] }],
  [
    "a mount that waits for the sidecar's credentials",
    app({ volumeMounts: [{ name: 'millrace-secrets', mountPath: '/x' }] }),
  ],
])('a pod with %s gets no sidecar and a warning', (_, spec) => {
  const result = injected(pod({}, spec), { spec: { kafka: { ...kafka, tls: { ca: from('s', 'k') } } } });
  expect(result).toMatchObject({ additions: [], warnings: [expect.stringMatching(/uses the name "millrace/)] });
});

test.each([
  ['privileged', {}, 'hostPath', undefined],
  ['privileged', { csiDriver: 'd' }, 'hostPath', undefined],
  ['baseline', { csiDriver: 'd', runAsRoot: true }, 'csi', undefined],
  ['restricted', { csiDriver: 'd' }, 'csi', undefined],
  ['baseline', {}, undefined, /csi.enabled=true/],
  ['restricted', { csiDriver: 'd', runAsRoot: true }, undefined, /agent.runAsRoot/],
  ['baseline', { csiDriver: 'd', dockerLogsDir: '/docker' }, undefined, /agent.dockerLogsDir/],
])('at the level %s with %j, the logs come by %s', (level, agent, kind, warning) => {
  const { volume, warnings, settings, sidecar } = injected(pod(), { level, agent });
  expect(Object.keys(volume('millrace-pod-logs') ?? {})[1]).toBe(kind);
  expect(warnings).toEqual(warning ? [expect.stringMatching(warning)] : []);
  expect(settings.noPodLogs).toBe(kind ? undefined : true);
  expect(sidecar.securityContext.runAsUser === 0).toBe(Boolean(kind && agent.runAsRoot));
});

describe("a pipeline's files", () => {
  const shared = (spec, ...paths) => {
    const result = injected(pod({}, spec), { spec: filesSource(...paths) });
    return { ...result, mounts: result.sidecar.volumeMounts.filter(({ mountPath }) => mountPath.includes('/files/')) };
  };

  test('share one new volume for nested folders, and need no hostPath', () => {
    const { pod: result, mounts, volume } = shared({}, '/logs/a/*.log', '/logs/**/*.txt');
    expect(result.spec.containers[0].volumeMounts).toEqual([{ name: 'millrace-files-0', mountPath: '/logs' }]);
    expect(mounts).toEqual([{ name: 'millrace-files-0', mountPath: '/var/log/millrace/files/logs', readOnly: true }]);
    expect(volume('millrace-pod-logs')).toBeUndefined();
  });

  test('are read from the volume that is there', () => {
    const { mounts } = shared(mounted({ emptyDir: {} }, { subPath: 'own' }), '/data/logs/*.log');
    expect(mounts).toEqual([{ name: 'v', mountPath: '/var/log/millrace/files/data', readOnly: true, subPath: 'own' }]);
  });

  test.each(['secret', 'projected', 'configMap', 'downwardAPI', 'csi', 'hostPath'])(
    'are never read from a %s',
    (kind) => {
      expect(shared(mounted({ [kind]: {} }), '/data/*')).toMatchObject({
        mounts: [],
        warnings: [expect.stringContaining(kind)],
      });
    },
  );

  test.each([{ workingDir: '/logs/here' }, { command: ['python', '/logs/main.py'] }])(
    'do not hide the program of %j',
    (fields) => {
      expect(shared(app(fields), '/logs/*.log').mounts).toEqual([]);
    },
  );
});

test.each([
  ['takes the next port', app({ ports: [{ containerPort: 9954 }] }), { ports: [{ containerPort: 9955 }] }],
  ["takes no port of the node's", { hostNetwork: true }, { args: expect.arrayContaining(['127.0.0.1:0']) }],
  ['drains within the grace period', { terminationGracePeriodSeconds: 10 }, { args: expect.arrayContaining(['8s']) }],
  ["is the application's user", { securityContext: { runAsUser: 7 } }, { securityContext: { runAsUser: 7 } }],
  ['is not root with the pod', { securityContext: { runAsUser: 0 } }, { securityContext: { runAsUser: 65532 } }],
])('the sidecar %s', (_, spec, expected) => {
  expect(injected(pod({}, spec)).sidecar).toMatchObject(expected);
});

test('the sidecar shares a pod-wide budget', () => {
  expect(injected(pod({}, { resources: { limits: { cpu: '100m' } } })).sidecar.resources).toEqual({});
});

test("a volume inside another shared one, and a container's own second volume, are left out with a warning", () => {
  const nested = injected(pod({}, mounted({ emptyDir: {} }, { mountPath: '/logs/audit' })), {
    spec: filesSource('/logs/*', '/logs/audit/*'),
  });
  expect(nested.warnings).toEqual([expect.stringMatching(/nests with/)]);
  expect(nested.sidecar.volumeMounts.map(({ name }) => name)).not.toContain('v');
  const containers = ['a', 'b'].map((name) => ({ name, volumeMounts: [{ name, mountPath: '/logs' }] }));
  expect(injected(pod({}, { containers }), { spec: filesSource('/logs/*') }).warnings).toEqual([
    expect.stringMatching(/not read from b/),
  ]);
});

test.each([
  [{ requests: { memory: '1G' } }, '1G', '1G'],
  [{ limits: { memory: '32Mi' } }, '32Mi', '32Mi'],
  [{ limits: { memory: '1Gi' } }, '48Mi', '1Gi'],
])("the resources %j keep the chart's others, and no request is above its limit", (resources, request, limit) => {
  expect(injected(pod(), { spec: { kafka, sidecar: { resources } } }).sidecar.resources).toEqual({
    requests: { cpu: '10m', memory: request },
    limits: { cpu: '500m', memory: limit },
  });
});

test('a pod that needs a Windows node is left alone', () => {
  const nodeSelectorTerms = [{ matchExpressions: [{ key: 'kubernetes.io/os', operator: 'In', values: ['windows'] }] }];
  const affinity = { nodeAffinity: { requiredDuringSchedulingIgnoredDuringExecution: { nodeSelectorTerms } } };
  expect(injected(pod({}, { affinity })).additions).toEqual([]);
});

test("a pod that cannot resolve its collector's name is told", () => {
  const spec = { sinks: [{ name: 'f', file: { path: 'out' } }] };
  expect(injected(pod({}, { hostNetwork: true }), { spec }).warnings[0]).toMatch(/ClusterFirstWithHostNet/);
});
