import type { Command } from 'commander';

export function register(program: Command): void {
  program
    .command('check')
    .description('validate the LogPipelines of a file')
    .argument('<file>', 'YAML or JSON')
    .action(async (file: string) => {
      const { loadPipelines } = await import('../crds/load.ts');
      for (const pipeline of loadPipelines(file)) console.log(`${pipeline.metadata.name}: valid`);
    });
}
