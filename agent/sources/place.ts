import { relative, resolve, sep } from 'node:path';

/** A name, a test for names, or `**` for any number of folders. */
export type Step = string | ((name: string) => boolean);

/** Where live files are: a folder, taken literally, and one step for each level below it. The last names files. */
export interface Place {
  readonly base: string;
  readonly steps: readonly Step[];
}

const WILDCARD = /[*?[{]/;

/** The place of a path or pattern, which starts at `folder` if it is relative. */
export async function placeOf(pattern: string, folder: string): Promise<Place> {
  const names = pattern.split('/').filter(Boolean);
  if (names.at(-1) === '**') names.push('*');
  const wild = names.findIndex((name) => WILDCARD.test(name));
  const literal = names.splice(0, wild < 0 ? names.length - 1 : wild);
  const base = resolve(pattern.startsWith('/') ? '/' : folder, ...literal);
  if (wild < 0) return { base, steps: names };
  const { default: picomatch } = await import('picomatch');
  const steps = names.map((name): Step => {
    if (name === '**' || !WILDCARD.test(name)) return name;
    const matches = picomatch(name, { noextglob: true, nonegate: true });
    return (other) => other === name || matches(other);
  });
  return { base, steps };
}

export function covers({ base, steps }: Place, path: string): boolean {
  const names = relative(base, path).split(sep);
  return names[0] !== '..' && follows(steps, names);
}

function follows([step, ...steps]: readonly Step[], names: readonly string[]): boolean {
  const [name, ...below] = names;
  if (step === undefined || name === undefined) return step === name;
  if (step === '**') return follows(steps, names) || follows([step, ...steps], below);
  return (typeof step === 'string' ? step === name : step(name)) && follows(steps, below);
}
