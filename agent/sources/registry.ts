import type { SourceConfig } from '../../crds/schema/source.ts';
import { containersSource } from './containers.ts';
import type { FileSource } from './file-source.ts';
import { filesSource } from './files.ts';
import type { Surroundings } from './surroundings.ts';

/** The pipeline's sources, and one for each file that the pod's annotations name. */
export async function openSources(
  configs: readonly SourceConfig[],
  surroundings: Surroundings,
  env: NodeJS.ProcessEnv,
): Promise<FileSource[]> {
  const { noPodLogs, filesRoot, files = [] } = surroundings.settings;
  const sources: FileSource[] = [];
  for (const config of configs) {
    if (config.containers && !noPodLogs) sources.push(await containersSource(config, surroundings, env));
    if (config.files) sources.push(await filesSource(config, config.files, surroundings, { root: filesRoot }));
  }
  for (const { container, path, root } of files) {
    const config = { name: `files.${container}`, startAt: 'beginning' } as const;
    sources.push(await filesSource(config, { paths: [path], format: 'auto' }, surroundings, { root, container }));
  }
  return sources;
}
