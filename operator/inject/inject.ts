import type { V1Pod, V1PodSpec } from '@kubernetes/client-node';
import { ENV, FILES_ROOT, RPC_PORT, SIDECAR_NAME, type PodSettings } from '../../crds/pod-contract.ts';
import { collectorHost, LABELS, MARKS } from '../names.ts';
import { attach, equip, type Equipment } from '../pipeline/agent-container.ts';
import type { SidecarPlan } from '../pipeline/roles.ts';
import type { AgentSettings, SecurityLevel } from '../settings.ts';
import { Additions } from './additions.ts';
import { readAnnotations, type Wishes } from './annotations.ts';
import { choose, isExempt, type Candidate } from './choose.ts';
import { mountPodLogs } from './pod-logs.ts';
import { SharedFolders } from './shared-folders.ts';
import { containersOf, revisionOf, sidecarContainer } from './sidecar.ts';

const TOKEN_FOLDER = '/var/run/secrets/kubernetes.io/serviceaccount';
const SAFE_TO_EVICT = 'cluster-autoscaler.kubernetes.io/safe-to-evict-local-volumes';
// Linux refuses to start a program with an environment variable of 128 KiB.
const MAX_SETTINGS_BYTES = 100_000;

/** All that injection knows beside the pod. */
export interface Surroundings {
  namespace: string;
  level: SecurityLevel;
  pipelines: readonly Candidate[];
  agent: AgentSettings;
}

export interface Injection {
  additions: Additions;
  warnings: string[];
}

/** Decides what to add to a pod. It is pure, and adds nothing to a pod that it has been through before. */
export function inject(pod: V1Pod, surroundings: Surroundings): Injection {
  const injection: Injection = { additions: new Additions(pod), warnings: [] };
  const { spec } = pod;
  const metadata = pod.metadata ?? {};
  if (!spec || isExempt(pod) || hasSidecar(pod)) return injection;
  const names = containersOf(spec).map(({ name }) => name);
  const wishes = readAnnotations(metadata.annotations ?? {}, names);
  const { pipeline, warning } = choose(metadata, surroundings.pipelines);
  injection.warnings.push(...(warning ? [warning] : []), ...wishes.warnings);
  if (!pipeline?.plan) return injection;
  const obstacle = addSidecar({ metadata, spec }, pipeline.name, pipeline.plan, wishes, surroundings, injection);
  if (obstacle) injection.warnings.push(`no sidecar: ${obstacle}`);
  return injection;
}

export function hasSidecar({ metadata, spec }: V1Pod): boolean {
  const marked = metadata?.annotations?.[MARKS.revision] !== undefined;
  return marked && (spec?.initContainers ?? []).some(({ name }) => name === SIDECAR_NAME);
}

/** Adds all of the sidecar, or nothing and says why. */
function addSidecar(
  { metadata, spec }: Required<Pick<V1Pod, 'metadata' | 'spec'>>,
  pipeline: string,
  plan: SidecarPlan,
  wishes: Wishes,
  { namespace, level, agent }: Surroundings,
  { additions, warnings }: Injection,
): string | undefined {
  const equipment = equip(pipeline, 'sidecar', plan);
  // A mount at this path keeps Kubernetes from giving the sidecar the application's token.
  attach(equipment, { name: 'millrace-no-token', emptyDir: {} }, { mountPath: TOKEN_FOLDER });
  const logs = plan.readsContainers ? mountPodLogs(equipment, level, agent) : undefined;
  const files = wishes.files.map((file) => ({ ...file, root: `${FILES_ROOT}-of/${file.container}` }));
  const shared = shareFolders(spec, plan, { ...wishes.settings, files });
  equipment.volumes.push(...shared.volumes);
  equipment.mounts.push(...shared.sidecarMounts);

  const settings = encode({
    ...wishes.settings,
    labels: metadata.labels,
    filesRoot: FILES_ROOT,
    ...(files.length > 0 && { files }),
    ...(!logs?.mounted && { noPodLogs: true }),
  });
  if (settings.length > MAX_SETTINGS_BYTES) return "the pod's labels and annotations are too large; shorten them";
  const taken = takenName(spec, equipment);
  if (taken) return `the pod uses the name "${taken}", which the sidecar needs; rename it`;
  equipment.env.push({ name: ENV.settings, value: settings });
  if (plan.linked)
    equipment.env.push({ name: ENV.collector, value: `${collectorHost(pipeline, namespace)}:${RPC_PORT}` });
  warnings.push(...(logs?.warning ? [logs.warning] : []), ...shared.warnings);
  if (plan.linked && lacksClusterDns(spec)) {
    warnings.push("the sidecar cannot resolve its collector's Service; set dnsPolicy: ClusterFirstWithHostNet");
  }

  for (const list of ['initContainers', 'containers'] as const) {
    spec[list]?.forEach((container, index) => {
      additions.append(['spec', list, index, 'volumeMounts'], shared.writerMounts.get(container) ?? []);
    });
  }
  const sidecar = sidecarContainer(spec, equipment, { plan, agent, asRoot: logs?.asRoot ?? false });
  additions.prepend(['spec', 'initContainers'], sidecar);
  additions.append(['spec', 'volumes'], equipment.volumes);
  const pullSecrets = agent.pullSecrets.filter((name) => !spec.imagePullSecrets?.some((own) => own.name === name));
  additions.append(
    ['spec', 'imagePullSecrets'],
    pullSecrets.map((name) => ({ name })),
  );
  if (logs?.mounted === false) additions.set(['metadata', 'annotations'], MARKS.noStdout, 'true');
  additions.set(['metadata', 'labels'], LABELS.sidecar, pipeline);
  additions.set(['metadata', 'annotations'], MARKS.revision, revisionOf(plan, agent));
  if (metadata.annotations?.[SAFE_TO_EVICT] === undefined) {
    // Otherwise the cluster autoscaler would never remove the pod's node.
    const local = equipment.volumes.filter(({ emptyDir, hostPath }) => emptyDir ?? hostPath);
    additions.set(['metadata', 'annotations'], SAFE_TO_EVICT, local.map(({ name }) => name).join(','));
  }
  return undefined;
}

function lacksClusterDns({ dnsPolicy = 'ClusterFirst', hostNetwork }: V1PodSpec): boolean {
  return dnsPolicy === 'Default' || (dnsPolicy === 'ClusterFirst' && hostNetwork === true);
}

function shareFolders(spec: V1PodSpec, plan: SidecarPlan, settings: PodSettings): SharedFolders {
  const writers = spec.containers.filter(
    ({ name }) => (settings.containers?.includes(name) ?? true) && !settings.excludeContainers?.includes(name),
  );
  return new SharedFolders(spec, [
    ...plan.paths.map((path) => ({ path, writers, root: FILES_ROOT, askedBy: 'pipeline' as const })),
    ...(settings.files ?? []).map(({ container, path, root }) => ({
      path,
      writers: containersOf(spec).filter(({ name }) => name === container),
      root,
      askedBy: 'pod' as const,
    })),
  ]);
}

/** A mount counts too: one that names a volume which is yet to be added would get the sidecar's credentials. */
function takenName(spec: V1PodSpec, { volumes }: Equipment): string | undefined {
  const containers = containersOf(spec);
  if (containers.some(({ name }) => name === SIDECAR_NAME)) return SIDECAR_NAME;
  const used = [...(spec.volumes ?? []), ...containers.flatMap(({ volumeMounts }) => volumeMounts ?? [])];
  return volumes.find(({ name }) => used.some((other) => other.name === name))?.name;
}

/** ASCII JSON with no dollar sign, since the kubelet would replace a `$(NAME)` in an annotation's text. */
function encode(settings: PodSettings): string {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(settings).replace(/[$\u0080-\uffff]/g, escape);
}
