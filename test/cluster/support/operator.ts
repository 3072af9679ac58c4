import { unique } from '../../support/servers.ts';
import { helm, inNamespace, kubectl, makeNamespace, succeed } from './kubectl.ts';

const { MILLRACE_TEST_REGISTRY: registry, MILLRACE_TEST_TAG: tag } = process.env;
if (!tag) throw new Error('Run the cluster tests with `npm run test:cluster`, which provides the cluster and images.');

export const IMAGES = { agent: `${registry}/millrace-agent:${tag}`, operator: `${registry}/millrace-operator:${tag}` };
export const OPERATOR_PODS = '--selector=millrace.dev/component=operator';
export const system = inNamespace('millrace-system');

/** Installs or upgrades the chart with the four image values and `settings`, in a namespace that is `restricted`. */
export async function install(...settings) {
  await makeNamespace(system.name, 'restricted');
  const images = ['agent', 'operator'].flatMap((name) => [
    `${name}.image.repository=${registry}/millrace-${name}`,
    `${name}.image.tag=${tag}`,
  ]);
  const values = [...images, ...settings].flatMap((setting) => ['--set', setting]);
  await helm('upgrade', '--install', 'millrace', 'charts/millrace', '-n', system.name, '--wait', ...values);
  await system.run('rollout', 'status', 'deployment/millrace-operator');
}

/** Has the operator up before the file's tests. Gives a maker of namespaces, which are deleted after them. */
export function useOperator(...settings) {
  const made = [];
  beforeAll(() => install(...settings));
  afterAll(() => made.length > 0 && kubectl('delete', 'namespace', '--wait=false', ...made));
  return (level) => makeNamespace(made[made.push(unique('test')) - 1], level);
}

export async function leader() {
  return (await system.get('lease', 'millrace-operator')).spec.holderIdentity.split('_')[0];
}

/** Runs a script in the leading operator's pod, which can reach every Service. */
export async function besideOperator(script) {
  const node = ['node', '--input-type=module', '-'];
  return succeed('kubectl', ['-n', system.name, 'exec', '-i', await leader(), '--', ...node], script);
}
