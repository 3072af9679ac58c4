import { Option, type Command } from 'commander';
import { ConfigError } from '../agent/runtime/errors.ts';
import { InvalidFile } from '../crds/invalid-file.ts';
import type { KnownPipeline } from '../operator/pipeline/known.ts';
import { DEFAULT_AGENT, type SecurityLevel } from '../operator/settings.ts';

interface Options {
  pipeline: string;
  namespace?: string;
  image: string;
  podSecurity: SecurityLevel;
  csi?: boolean;
}

export function register(program: Command): void {
  program
    .command('inject')
    .description("print a workload's manifest as the webhook would change it")
    .argument('<file>', 'Pods, Deployments, Jobs and the like, as YAML or JSON; - for stdin')
    .requiredOption('--pipeline <file>', 'the LogPipelines that the cluster has')
    .option('-n, --namespace <name>', 'the namespace of objects that name none')
    .option('--image <image>', "the agent's image", DEFAULT_AGENT.image)
    .addOption(
      new Option('--pod-security <level>', "the namespace's Pod Security level")
        .choices(['privileged', 'baseline', 'restricted'])
        .default('privileged'),
    )
    .option('--csi', 'as with the Helm value csi.enabled')
    .addHelpText('after', '\nExample:\n  millrace inject deployment.yaml --pipeline logpipeline.yaml')
    .action(printInjected);
}

async function printInjected(file: string, options: Options): Promise<void> {
  const { stringify } = await import('yaml');
  const { readDocuments } = await import('../crds/load.ts');
  const { applyAdditions } = await import('../operator/inject/additions.ts');
  const { inject } = await import('../operator/inject/inject.ts');
  const { shapeFault } = await import('../operator/inject/pod-shape.ts');
  const { workloadsOf } = await import('../operator/inject/workloads.ts');

  const known = await readPipelines(options.pipeline);
  // YAML aliases share one object, and an addition to one container must not appear in another.
  const manifests = readDocuments(file).map(({ value }) => JSON.parse(JSON.stringify(value)) as unknown);
  const workloads = manifests.flatMap(workloadsOf);
  if (workloads.length === 0) throw new ConfigError(`${file} holds no Pod, and nothing with a pod template`);
  const agent = { ...DEFAULT_AGENT, image: options.image, csiDriver: options.csi ? 'logs.millrace.dev' : '' };

  for (const { title, pod, namespace: own = options.namespace } of workloads) {
    const fault = shapeFault(pod);
    if (fault) throw new InvalidFile(`${file}: ${title}: ${fault}`);
    const namespace = own ?? (known[0]?.namespace || 'default');
    const pipelines = known.filter((each) => (each.namespace || (options.namespace ?? namespace)) === namespace);
    const { additions, warnings } = inject(pod, { namespace, pipelines, agent, level: options.podSecurity });
    applyAdditions(pod, additions.list);
    if (additions.list.length + warnings.length === 0) {
      console.error(`${title}: unchanged: it is not annotated or selected, is left alone, or has the sidecar already`);
    }
    for (const warning of warnings) console.error(`Warning: ${title}: ${warning}`);
  }
  // kubectl reads YAML 1.1, where a bare `on` or `no` is not text.
  process.stdout.write(
    manifests.map((manifest) => stringify(manifest, { compat: 'yaml-1.1', lineWidth: 0 })).join('---\n'),
  );
}

/** A pipeline that names no namespace has an empty one. */
async function readPipelines(file: string): Promise<KnownPipeline[]> {
  const { loadPipelines } = await import('../crds/load.ts');
  const { describeFault } = await import('../crds/validate.ts');
  const { know } = await import('../operator/pipeline/known.ts');
  return loadPipelines(file).map(({ metadata: { name, namespace }, spec }) => {
    const stored = { metadata: { name, namespace }, spec };
    const known = know(stored);
    if ('pipeline' in known.verdict) return { ...known, namespace: namespace ?? '' };
    throw new InvalidFile(known.verdict.faults.map((fault) => `${file}: ${describeFault(fault)}`).join('\n'));
  });
}
