import { posix } from 'node:path';

const GLOB = /[*?[{]/;
const PROTECTED = ['/etc/millrace', '/var/lib/millrace', '/var/run/secrets', '/run/secrets', '/proc', '/sys', '/dev'];

export function isWithin(path: string, folder: string): boolean {
  return folder === '/' || path === folder || path.startsWith(`${folder}/`);
}

/** The deepest folder that holds every file which a path or pattern can match. */
export function folderOf(pattern: string): string {
  const [literal = ''] = pattern.split(GLOB);
  return posix.resolve('/', literal.slice(0, literal.lastIndexOf('/') + 1));
}

/** Says why a path cannot name a container's log files, if it cannot. */
export function pathFault(pattern: string): string | undefined {
  if (!pattern.startsWith('/')) return 'write the absolute path that the container sees, such as /var/log/app/*.log';
  if (/(^|[/{,])\.\.($|[/},])|[\p{Cc}:]/u.test(pattern)) return 'write the path without .., : or control characters';
  const folder = folderOf(pattern);
  if (folder === '/') return 'name the folder of the logs before any wildcard, such as /var/log/app/*.log';
  const forbidden = PROTECTED.find((root) => isWithin(folder, root));
  return forbidden && `${forbidden} is never read as a log; name a folder that the application logs to`;
}
