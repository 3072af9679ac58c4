import { Option, type Command } from 'commander';
import type { ManifestOptions } from '../operator/inject/manifests.ts';
import { DEFAULT_AGENT } from '../operator/settings.ts';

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
    .action(async (file: string, options: ManifestOptions) => {
      const { injectManifests } = await import('../operator/inject/manifests.ts');
      const { yaml, remarks } = injectManifests(file, options);
      for (const remark of remarks) console.error(remark);
      process.stdout.write(yaml);
    });
}
