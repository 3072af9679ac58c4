// Jest's global set-up. Servers that tests start belong to this process, and end with it even if it is killed.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const script = fileURLToPath(new URL('../testbed/java-server', import.meta.url));

export default function ownServers() {
  process.env.OWNER = String(process.pid);
  process.once('exit', () => spawnSync(script, ['release'], { stdio: 'inherit' }));
}
