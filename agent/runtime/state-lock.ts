import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, existsSync, mkdirSync, openSync, readdirSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { codeOf, reasonOf } from './errors.ts';

const LOCK = /^lock\.[0-9a-f]+\.(\d+)@(.*)$/;

/**
 * Makes the state folder this process's own, and gives the function that frees it.
 *
 * Each taker listens on a socket named after itself, and then knocks at the others. The kernel stops answering for a
 * process that has died, so a crash leaves no lock to clear, even where process ids repeat, as they do in containers.
 */
export async function lockStateFolder(folder: string): Promise<() => void> {
  const own = `lock.${randomBytes(4).toString('hex')}.${process.pid}@${hostname().slice(0, 50)}`;
  const server = createServer((socket) => socket.destroy()).unref();
  let fd: number;
  let short: string;
  try {
    mkdirSync(folder, { recursive: true });
    fd = openSync(folder, 'r');
    // A socket's path may have only about a hundred bytes.
    short = existsSync(`/proc/self/fd/${fd}`) ? `/proc/self/fd/${fd}` : folder;
    await once(server.listen(join(short, own)), 'listening');
  } catch (error) {
    throw new Error(
      `cannot use ${folder} for saved state (${codeOf(error) ?? reasonOf(error)}); choose another with --state-dir`,
      { cause: error },
    );
  }
  const release = (): void => {
    server.close();
    closeSync(fd);
  };
  for (const name of readdirSync(folder)) {
    const [, pid, host] = LOCK.exec(name) ?? [];
    if (pid === undefined || name === own) continue;
    if (await answers(join(short, name))) {
      release();
      throw new Error(`${folder} is in use by process ${pid} on ${host ?? ''}; stop it, or choose another --state-dir`);
    }
    rmSync(join(folder, name), { force: true });
  }
  return release;
}

async function answers(path: string): Promise<boolean> {
  const socket = connect(path);
  try {
    await once(socket, 'connect');
    return true;
  } catch (error) {
    return !['ECONNREFUSED', 'ENOENT', 'ENOTSOCK'].includes(codeOf(error) ?? '');
  } finally {
    socket.destroy();
  }
}
