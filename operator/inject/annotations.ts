import { closest } from 'fastest-levenshtein';
import type { PodSettings } from '../../crds/pod-contract.ts';
import { pattern } from '../../crds/schema/values.ts';
import { MARKS, PREFIX } from '../names.ts';
import { pathFault } from '../pipeline/file-paths.ts';

/** What a pod's annotations ask for. One that is wrong is left out, with a warning. */
export interface Wishes {
  settings: Pick<PodSettings, 'service' | 'containers' | 'excludeContainers' | 'multiline'>;
  files: { container: string; path: string }[];
  warnings: string[];
}

/** Notes one annotation in `wishes`, and says what is wrong with it, if anything. */
type Reader = (value: string, wishes: Wishes, containers: string[]) => string | undefined;
type ContainerReader = (value: string, wishes: Wishes, container: string) => string | undefined;

const OF_THE_POD: Record<string, Reader> = {
  pipeline: () => undefined,
  inject: (value) => (/^(true|false)$/i.test(value.trim()) ? undefined : 'write "true" or "false"'),
  service(value, { settings }) {
    if (value.trim() === '' || value.length > 253) return 'give a name of up to 253 characters';
    settings.service = value.trim();
    return undefined;
  },
  containers(value, { settings }, containers) {
    const names = list(value);
    if (names.length === 0) return 'list at least one container';
    // A misspelt name stays in the list: reading too little is safer than reading what was meant to be left out.
    settings.containers = names;
    return names.map((name) => containerFault(name, containers)).find(Boolean);
  },
  // Its names are not checked, since it is meant for containers that later webhooks add.
  'exclude-containers'(value, { settings }) {
    settings.excludeContainers = list(value);
    return undefined;
  },
};

const OF_A_CONTAINER: Record<string, ContainerReader> = {
  files(value, { files }, container) {
    const paths = list(value);
    if (paths.length === 0 || paths.length > 16) return 'list 1 to 16 paths';
    files.push(...paths.filter((path) => !pathFault(path)).map((path) => ({ container, path })));
    return paths.map(pathFault).find(Boolean);
  },
  'start-pattern': patternReader('startPattern'),
  'continue-pattern': patternReader('continuePattern'),
  multiline(value, { settings }, container) {
    if (value.trim() !== 'off') return 'write "off", or leave it out for automatic rejoining';
    settings.multiline = { ...settings.multiline, [container]: 'off' };
    return undefined;
  },
};

const KEYS = [...Object.keys(OF_THE_POD), ...Object.keys(OF_A_CONTAINER).map((key) => `${key}.<container>`)];

export function readAnnotations(annotations: Record<string, string>, containers: string[]): Wishes {
  const wishes: Wishes = { settings: {}, files: [], warnings: [] };
  for (const [key, value] of Object.entries(annotations)) {
    if (!key.startsWith(PREFIX) || Object.values<string>(MARKS).includes(key)) continue;
    const fault = read(key.slice(PREFIX.length), value, wishes, containers);
    if (fault) wishes.warnings.push(`${key}: ${fault}`);
  }
  return wishes;
}

function read(key: string, value: string, wishes: Wishes, containers: string[]): string | undefined {
  if (Object.hasOwn(OF_THE_POD, key)) return OF_THE_POD[key]?.(value, wishes, containers);
  const [, kind = '', container = ''] = /^([^.]*)\.(.*)$/.exec(key) ?? [];
  if (!Object.hasOwn(OF_A_CONTAINER, kind)) return `unknown annotation; did you mean ${PREFIX}${closest(key, KEYS)}?`;
  return containerFault(container, containers) ?? OF_A_CONTAINER[kind]?.(value, wishes, container);
}

function patternReader(rule: 'startPattern' | 'continuePattern'): ContainerReader {
  return (value, { settings }, container) => {
    if (value.length > 4096) return 'use at most 4096 characters';
    const { error } = pattern.safeParse(value);
    if (error) return error.issues[0]?.message;
    const rules = settings.multiline?.[container];
    const others = typeof rules === 'object' ? rules : {};
    if (rules !== 'off') settings.multiline = { ...settings.multiline, [container]: { ...others, [rule]: value } };
    return undefined;
  };
}

function containerFault(name: string, containers: string[]): string | undefined {
  return containers.includes(name) ? undefined : `the pod has no container "${name}"; it has ${containers.join(', ')}`;
}

/** Splits at commas, apart from those inside a pattern's braces. */
function list(value: string): string[] {
  return (value.match(/(?:\{[^{}]*\}|[^,])+/g) ?? []).map((item) => item.trim()).filter(Boolean);
}
