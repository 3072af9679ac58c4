import { ENV, POD_LOGS_FOLDER } from '../../crds/pod-contract.ts';
import { attach, type Equipment } from '../pipeline/agent-container.ts';
import type { AgentSettings, SecurityLevel } from '../settings.ts';

interface Access {
  mounted: boolean;
  asRoot: boolean;
  warning?: string;
}

/** Gives the sidecar its pod's log folder, in a way that the namespace's Pod Security level lets through. */
export function mountPodLogs(equipment: Equipment, level: SecurityLevel, agent: AgentSettings): Access {
  const name = 'millrace-pod-logs';
  if (level === 'privileged') {
    const subPathExpr = `$(${ENV.namespace})_$(${ENV.pod})_$(${ENV.podUid})`;
    attach(equipment, { name, hostPath: { path: agent.podLogsDir } }, { mountPath: POD_LOGS_FOLDER, subPathExpr });
    const path = agent.dockerLogsDir;
    if (path) attach(equipment, { name: 'millrace-docker-logs', hostPath: { path } }, { mountPath: path });
    return { mounted: true, asRoot: agent.runAsRoot };
  }
  const obstacle = obstacleOf(level, agent);
  if (obstacle) return { mounted: false, asRoot: false, warning: `stdout is not collected: ${obstacle}` };
  attach(equipment, { name, csi: { driver: agent.csiDriver, readOnly: true } }, { mountPath: POD_LOGS_FOLDER });
  return { mounted: true, asRoot: agent.runAsRoot };
}

function obstacleOf(level: SecurityLevel, agent: AgentSettings): string | undefined {
  if (agent.dockerLogsDir) return `Pod Security "${level}" forbids the hostPath of agent.dockerLogsDir`;
  if (!agent.csiDriver) return `Pod Security "${level}" forbids hostPath; set the Helm value csi.enabled=true`;
  if (agent.runAsRoot && level === 'restricted') return 'Pod Security "restricted" forbids agent.runAsRoot';
  return undefined;
}
