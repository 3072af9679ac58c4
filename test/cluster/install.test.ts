import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { parseAllDocuments } from 'yaml';
import { DEFAULT_AGENT } from '../../operator/settings.ts';
import { attempt, eventually, helm, kubectl, succeed } from './support/kubectl.ts';
import { pipeline, pod, secret, sidecarOf, STAY } from './support/manifests.ts';
import { IMAGES, install, OPERATOR_PODS, system, useOperator } from './support/operator.ts';

const newNamespace = useOperator();
const shop = { pipeline: 'shop' };
const OPERATOR = 'system:serviceaccount:millrace-system:millrace-operator';
const documents = (text) => parseAllDocuments(text).flatMap((document) => document.toJS() ?? []);
const template = (...args) =>
  helm('template', 'millrace', 'charts/millrace', '-n', system.name, '--kube-version=1.33.0', ...args);
const may = async (user, ...action) =>
  (await attempt('kubectl', ['auth', 'can-i', `--as=${user}`, ...action])).code === 0;
let space;

const admit = (manifest, where = space) => where.create(manifest, '--dry-run=server');
const injected = (where) => eventually(async () => sidecarOf((await admit(pod('p', shop), where)).object) ?? false);

async function scaleOperator(replicas) {
  await system.run('scale', 'deployment/millrace-operator', `--replicas=${replicas}`);
  await eventually(async () => (await system.get('pods', OPERATOR_PODS)).items.length === replicas);
}

/** Ends the application's process, and waits for the kubelet to have started it again. */
async function restartApplication(name) {
  const restarts = async () => (await space.get('pod', name)).status.containerStatuses[0].restartCount;
  const before = await restarts();
  await attempt('kubectl', ['-n', space.name, 'exec', name, '-c', 'app', '--', 'sh', '-c', 'kill 1']);
  await eventually(async () => (await restarts()) > before);
  await space.wait('condition=Ready', `pod/${name}`);
}

beforeAll(async () => {
  space = await newNamespace();
  await space.apply(pipeline('shop'), pod('survivor', shop));
});

describe('the chart', () => {
  const everything = ['csi', 'networkPolicy', 'podMonitor', 'certificates.certManager'].map(
    (key) => `--set=${key}.enabled=true`,
  );

  test('passes helm lint, also with every option on', async () => {
    for (const options of [[], everything])
      expect(await helm('lint', '--strict', 'charts/millrace', ...options)).toMatch(/0 chart\(s\) failed/);
  });

  test('refuses a value that it does not know', async () => {
    await expect(template('--set=csi.enable=true')).rejects.toThrow(/enable/);
  });

  test('renders its optional parts, and the API server takes the NetworkPolicy', async () => {
    const objects = documents(await template(...everything));
    const kinds = objects.map(({ kind }) => kind);
    expect(kinds).toEqual(
      expect.arrayContaining(['NetworkPolicy', 'PodMonitor', 'PodDisruptionBudget', 'Certificate']),
    );
    expect((await admit(objects[kinds.indexOf('NetworkPolicy')], system)).stderr).toBe('');
  });

  test('has the defaults that `millrace inject` assumes', async () => {
    const deployment = documents(await template()).find(({ kind }) => kind === 'Deployment');
    expect(JSON.parse(deployment.spec.template.spec.containers[0].env[0].value).agent).toEqual(DEFAULT_AGENT);
  });

  test('is what `npm run render` made deploy/install.yaml from', async () => {
    expect(documents(readFileSync('deploy/install.yaml', 'utf8')).slice(1)).toEqual(
      documents(await template('--include-crds')),
    );
  });
});

test('the operator may read no Secret but those that it makes, and may change no pod', async () => {
  expect(await may(OPERATOR, 'get', 'secret/millrace-link', '-n', space.name)).toBe(true);
  for (const verb of ['get', 'list', 'watch', 'create', 'patch']) {
    for (const { name } of [space, system])
      expect([verb, await may(OPERATOR, verb, 'secrets', '-n', name)]).toEqual([verb, false]);
  }
  expect(await may(OPERATOR, 'patch', 'pods', '-n', space.name)).toBe(false);
});

test('the built-in view and edit roles cover pipelines, but not writing their status', async () => {
  for (const role of ['view', 'edit'])
    await space.run('create', 'rolebinding', role, `--clusterrole=${role}`, `--user=${role}er`);
  const can = (user, verb, ...rest) => may(user, verb, 'logpipelines', '-n', space.name, ...rest);
  await eventually(
    async () => (await can('viewer', 'list')) && (await can('editer', 'create')) && can('editer', 'list'),
  );
  expect([await can('viewer', 'create'), await can('editer', 'patch', '--subresource=status')]).toEqual([false, false]);
});

test('with no operator, pods start without a sidecar, and a bad edit leaves the last good config', async () => {
  await space.wait('condition=Ready', 'logpipeline/shop', 'pod/survivor');
  const { data } = await space.get('configmap/millrace-shop-sidecar');
  await scaleOperator(0);
  const { code, object } = await admit(pod('p', shop));
  expect([code, sidecarOf(object)]).toEqual([0, undefined]);
  await space.patch('logpipeline/shop', { spec: { procesors: [] } });
  await space.apply(pipeline('good'));

  await scaleOperator(2);
  await space.wait('condition=Ready', 'logpipeline/good');
  await space.wait('condition=Ready=False', 'logpipeline/shop');
  const { reason, message } = await space.condition('shop', 'Ready');
  expect([reason, message]).toEqual([
    'Invalid',
    expect.stringMatching(/last good config[^]*did you mean "processors"/),
  ]);
  expect((await space.get('configmap/millrace-shop-sidecar')).data).toEqual(data);
  await injected();
  await space.patch('logpipeline/shop', { spec: { procesors: null } });
});

test('a certificate that is deleted is issued again', async () => {
  const authorities = async () =>
    await kubectl('get', 'mutatingwebhookconfiguration/millrace', '-o=jsonpath={..caBundle}');
  const before = await authorities();
  await system.run('delete', 'secret/millrace-operator-webhook');
  await eventually(async () => (await authorities()) !== before);
  await injected();
});

describe('after an upgrade to other values', () => {
  const dockerLogsDir = '/var/log/containers';
  beforeAll(() =>
    install(
      'webhook.failurePolicy=Fail',
      'certificates.lifetime=45s',
      'agent.runAsRoot=true',
      `agent.dockerLogsDir=${dockerLogsDir}`,
    ),
  );

  test("older pods run on and count as outdated, and new sidecars are root and see Docker's folder", async () => {
    await space.wait('jsonpath={.status.pods.outdatedNames[0]}=survivor', 'logpipeline/shop');
    await eventually(async () => (await injected()).securityContext.runAsUser === 0);
    await space.apply(pod('rooted', shop));
    await space.wait('condition=Ready', 'pod/rooted', 'pod/survivor');
    const facts = await space.run('exec', 'rooted', '-c', 'millrace', '--', 'cat', '/proc/1/status', '/proc/mounts');
    expect(facts).toMatch(new RegExp(`Uid:\t0\t[^]*CapEff:\t0+\n[^]* ${dockerLogsDir} \\S+ ro,`));
  });

  test('the certificate is renewed and reloaded, and no review fails meanwhile', async () => {
    const served = async () =>
      Buffer.from((await system.get('secret/millrace-operator-webhook')).data['tls.crt'], 'base64');
    const serials = new Set();
    const failures = [];
    // After the third renewal the API server no longer trusts the first certificate.
    await eventually(async () => {
      serials.add(new X509Certificate(await served()).serialNumber);
      failures.push((await admit(pod('p', shop))).stderr);
      return serials.size > 3;
    });
    expect(failures.filter(Boolean)).toEqual([]);
  });

  test('a closed webhook refuses annotated pods while no operator answers, and is not asked about others', async () => {
    await scaleOperator(0);
    expect((await admit(pod('p', shop))).stderr).toMatch(/failed calling webhook/);
    for (const other of [pod('p'), pod('p', { ...shop, inject: 'false' })])
      expect((await admit(other)).stderr).toBe('');
  });
});

test('uninstalling leaves nothing of the operator, and pods run on and can restart', async () => {
  await helm('uninstall', 'millrace', '-n', system.name, '--wait');
  await eventually(async () =>
    expect(await system.run('get', 'deployments,services,secrets,leases,roles', '-o=name')).toBe(''),
  );
  expect(await kubectl('get', 'mutatingwebhookconfigurations,clusterroles', '-o=name')).not.toMatch(/millrace/);
  await restartApplication('survivor');
});

test('deploy/install.yaml works with `kubectl apply` alone, and a deleted pipeline leaves its pods running', async () => {
  const manifests = readFileSync('deploy/install.yaml', 'utf8').replace(
    /localhost\/millrace-(\w+):[\d.]+/g,
    (_, name) => IMAGES[name],
  );
  await kubectl('delete', 'crd', 'logpipelines.millrace.dev');
  await eventually(async () => !(await space.run('get', 'configmaps', '-o=name')).includes('millrace'));
  await succeed('kubectl', ['apply', '-f', '-'], manifests);
  try {
    await system.run('rollout', 'status', 'deployment/millrace-operator');
    await space.refreshVolumes();
    const sidecar = async () => (await space.get('pod', 'survivor')).status.initContainerStatuses[0];
    await attempt('kubectl', ['-n', space.name, 'exec', 'survivor', '-c', 'millrace', '--', 'sh', '-c', 'kill 1']);
    await eventually(async () => expect(await sidecar()).toMatchObject({ restartCount: 1, ready: true }));
    await space.apply(pipeline('shop'));
    await injected();
    expect(await sidecar()).toMatchObject({ restartCount: 1, ready: true });
  } finally {
    await succeed('kubectl', ['delete', '-f', '-'], {
      apiVersion: 'v1',
      kind: 'List',
      items: documents(manifests).slice(1),
    });
  }
});

// cert-manager does not run here. The test writes the two things that it would: the Secret, and the webhook's authority.
test("with cert-manager's values, the operator serves each certificate that it is given, and makes none", async () => {
  const rendered = (await template('--include-crds', '--set=certificates.certManager.enabled=true')).replace(
    /localhost\/millrace-(\w+):[\d.]+/g,
    (_, name) => IMAGES[name],
  );
  const objects = documents(rendered);
  const { secretName, dnsNames } = objects.find(({ kind, spec }) => kind === 'Certificate' && spec.dnsNames).spec;
  const items = objects.filter(({ apiVersion }) => !apiVersion.startsWith('cert-manager.io'));
  const list = { apiVersion: 'v1', kind: 'List', items };

  async function issue() {
    const request = 'req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=test -keyout - -out -'.split(' ');
    const pem = await succeed('openssl', [...request, '-addext', `subjectAltName=DNS:${dnsNames[0]}`]);
    const [key, certificate] = pem.split(/(?=-----BEGIN CERTIFICATE)/);
    await system.apply(secret(secretName, { 'tls.key': key, 'tls.crt': certificate, 'ca.crt': certificate }));
    const caBundle = btoa(certificate);
    const { webhooks } = await system.get('mutatingwebhookconfiguration/millrace');
    const patch = webhooks.map((_, at) => ({
      op: 'add',
      path: `/webhooks/${at}/clientConfig/caBundle`,
      value: caBundle,
    }));
    await kubectl('patch', 'mutatingwebhookconfiguration/millrace', '--type=json', '-p', JSON.stringify(patch));
    return caBundle;
  }

  await succeed('kubectl', ['apply', '-f', '-'], list);
  try {
    for (let certificates = 0; certificates < 2; certificates++) {
      const caBundle = await issue();
      await system.run('rollout', 'status', 'deployment/millrace-operator');
      await eventually(() => space.apply(pipeline('shop')));
      await injected();
      expect((await system.get('secret', secretName)).data['tls.crt']).toBe(caBundle);
    }
  } finally {
    await system.run('delete', 'secret', secretName, '--ignore-not-found');
    await succeed('kubectl', ['delete', '-f', '-'], list);
  }
});

test('in single-namespace mode the operator serves that namespace, and has no rights in another', async () => {
  const other = await newNamespace();
  await install(`watchNamespace=${space.name}`, 'operator.replicas=1');
  try {
    await other.apply(pipeline('shop'));
    await space.apply(pipeline('shop'));
    await space.wait('condition=Ready', 'logpipeline/shop');
    await injected();
    expect(sidecarOf((await admit(pod('p', shop, STAY), other)).object)).toBeUndefined();
    for (const kind of ['pods', 'logpipelines', 'configmaps'])
      expect(await may(OPERATOR, 'list', kind, '-n', other.name)).toBe(false);
  } finally {
    await helm('uninstall', 'millrace', '-n', system.name, '--wait');
  }
});
