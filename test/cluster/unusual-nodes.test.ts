// The node runs containerd, so a privileged pod lays out a container's log as Docker and an old conmon would.
import { docker } from '../support/log-lines.ts';
import { eventually, helm, succeed } from './support/kubectl.ts';
import { pipeline, pod, sidecarOf, STAY } from './support/manifests.ts';
import { install, OPERATOR_PODS, system, useOperator } from './support/operator.ts';
import { inCollector, messages, ofPod } from './support/read-back.ts';

const DOCKER = '/var/lib/millrace-test-docker';
const newNamespace = useOperator(`agent.dockerLogsDir=${DOCKER}`);
let space;

beforeAll(async () => {
  space = await newNamespace();
  const folders = { pods: '/var/log/pods', docker: DOCKER };
  const runtime = pod('runtime', {}, STAY, {
    volumes: Object.entries(folders).map(([name, path]) => ({ name, hostPath: { path, type: 'DirectoryOrCreate' } })),
    container: {
      securityContext: { runAsUser: 0, runAsGroup: 0 },
      volumeMounts: Object.entries(folders).map(([name, mountPath]) => ({ name, mountPath })),
    },
  });
  await space.apply(pipeline('shop', { sinks: [{ name: 'local', file: { path: 'out/events' } }] }), runtime);
  await space.wait('condition=Ready', 'logpipeline/shop', 'pod/runtime');
});

// An upgrade would leave these values in the operator's old pods for a moment, for the next file to meet.
afterAll(async () => {
  await helm('uninstall', 'millrace', '-n', system.name, '--wait');
  await eventually(async () => (await system.get('pods', OPERATOR_PODS)).items.length === 0);
});

/** Starts a pod, and gives it a further container whose log is a link to a file of root's with this mode. */
async function startWithLinkedLog(name, mode, user) {
  const manifest = pod(name, { pipeline: 'shop' });
  await eventually(async () => {
    const { object } = await space.create(manifest, '--dry-run=server');
    const { securityContext, volumeMounts } = sidecarOf(object);
    return securityContext.runAsUser === user && volumeMounts.some(({ mountPath }) => mountPath === DOCKER);
  });
  const { uid } = (await space.create(manifest)).object.metadata;
  await space.wait('condition=Ready', `pod/${name}`);
  const [log, folder] = [`${DOCKER}/${uid}/${uid}-json.log`, `/var/log/pods/${space.name}_${name}_${uid}/linked`];
  const script = `mkdir -p ${DOCKER}/${uid} ${folder} && chmod 710 ${DOCKER} ${DOCKER}/${uid} &&
    cat >${log} && chmod ${mode} ${log} && ln -s ${log} ${folder}/0.log`;
  await succeed(
    'kubectl',
    ['-n', space.name, 'exec', '-i', 'runtime', '--', 'sh', '-c', script],
    docker(`from ${name}`),
  );
}

const delivered = async (name) => messages(ofPod(await inCollector(space, 'shop'), name));

test("with agent.dockerLogsDir, a sidecar that is not root reads a log that links into Docker's folder", async () => {
  await startWithLinkedLog('docked', '640', 65532);
  await eventually(async () => expect(await delivered('docked')).toEqual(['from docked']));
});

test('a log that only root can read gives a warning, and is read with agent.runAsRoot', async () => {
  await startWithLinkedLog('refused', '600', 65532);
  await eventually(async () =>
    expect(await space.run('logs', 'refused', '-c', 'millrace')).toMatch(/cannot read .*EACCES/),
  );
  await install(`agent.dockerLogsDir=${DOCKER}`, 'agent.runAsRoot=true');
  await startWithLinkedLog('rooted', '600', 0);
  await eventually(async () => expect(await delivered('rooted')).toEqual(['from rooted']));
});
