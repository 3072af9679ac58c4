import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { open, rm } from 'node:fs/promises';

const ADVICE = 'The fault test needs unshare and nsenter (util-linux), and root or user namespaces, to mount a disk.';

/** A file system of `bytes` at `path`, in a mount namespace that ends with this process. */
export async function smallDisk(path, bytes) {
  const isRoot = process.getuid() === 0;
  mkdirSync(path);
  const script = `mount -t tmpfs -o size=${bytes} none "$0" && echo mounted && exec cat`;
  const holder = spawn('unshare', [isRoot ? '-m' : '-rm', 'sh', '-c', script, path], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const failed = once(holder, 'exit').finally(() => Promise.reject(new Error(ADVICE)));
  await Promise.race([once(holder.stdout, 'data'), failed]);
  const outside = `/proc/${holder.pid}/root${path}`;
  return {
    /** Where this process finds it. */
    outside,
    /** Put before a command, this has it see the disk at `path`. */
    enter: ['nsenter', '-t', String(holder.pid), '-m', ...(isRoot ? [] : ['-U', '--preserve-credentials'])],
    async fill() {
      const ballast = await open(`${outside}/ballast`, 'a');
      const block = Buffer.alloc(2 ** 22);
      try {
        for (;;) await ballast.write(block);
      } catch (error) {
        if (error.code !== 'ENOSPC') throw error;
      } finally {
        await ballast.close();
      }
    },
    free: () => rm(`${outside}/ballast`),
    close: () => holder.kill(),
  };
}
