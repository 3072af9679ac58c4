import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { fileURLToPath } from 'node:url';

const script = fileURLToPath(new URL('../testbed/java-server', import.meta.url));

/** Long enough to fetch a server's jars on first use. */
export const START_TIMEOUT = 900_000;

/** Runs the testbed's command, such as `('restart', 'datanode')` or `('kafka-tool', CLASS)`, and gives its output. */
export function javaServer(...args) {
  const { input, env } = typeof args.at(-1) === 'object' ? args.pop() : {};
  return new Promise((resolve, reject) => {
    const options = { env: { ...process.env, ...env }, maxBuffer: 2 ** 28 };
    const child = execFile(script, args, options, (error, stdout, stderr) =>
      error ? reject(new Error(`java-server ${args.join(' ')}: ${stderr || error.message}`)) : resolve(stdout),
    );
    child.stdin.on('error', () => {}).end(input);
  });
}

/** Starts those of the servers that are not up yet, and gives the address of each by its name. */
export async function startServers(...names) {
  await javaServer('start', ...names);
  const addresses = (await javaServer('address', ...names)).trim().split('\n');
  return Object.fromEntries(names.map((name, index) => [name, addresses[index]]));
}

/** Has the servers up before the file's tests, and fills the result with their addresses. They stay for later files. */
export function useServers(...names) {
  const addresses = {};
  beforeAll(async () => void Object.assign(addresses, await startServers(...names)), START_TIMEOUT);
  return addresses;
}

/** A name for a topic, folder or index that no earlier test has used on a server that stays up. */
export const unique = (prefix) => `${prefix}-${randomBytes(4).toString('hex')}`;
