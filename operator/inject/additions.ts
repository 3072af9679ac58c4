export type Path = (string | number)[];

/** Puts `value` at `path`. In a list it is inserted before that index, or at the end for `-`. */
export interface Addition {
  path: Path;
  value: unknown;
}

/** Collects additions to an object, and makes the maps and lists that they need. It cannot remove anything. */
export class Additions {
  readonly list: Addition[] = [];
  readonly #original: object;
  readonly #made = new Set<string>();

  constructor(original: object) {
    this.#original = original;
  }

  set(map: Path, key: string, value: string): void {
    if (this.#at([...map, key]) === value) return;
    this.#ensure(map, {});
    this.list.push({ path: [...map, key], value });
  }

  append(list: Path, items: readonly unknown[]): void {
    if (items.length > 0) this.#ensure(list, []);
    for (const value of items) this.list.push({ path: [...list, '-'], value });
  }

  /** Shifts the list's indices, so call it after any addition inside its items. */
  prepend(list: Path, value: unknown): void {
    this.#ensure(list, []);
    this.list.push({ path: [...list, 0], value });
  }

  #ensure(path: Path, empty: object): void {
    if (this.#at(path) || this.#made.has(path.join('/'))) return;
    this.#ensure(path.slice(0, -1), {});
    this.#made.add(path.join('/'));
    this.list.push({ path, value: empty });
  }

  #at(path: Path): unknown {
    return valueAt(this.#original, path);
  }
}

export function toJsonPatch(additions: readonly Addition[]): object[] {
  const escape = (step: string | number): string => String(step).replaceAll('~', '~0').replaceAll('/', '~1');
  return additions.map(({ path, value }) => ({ op: 'add', path: `/${path.map(escape).join('/')}`, value }));
}

/** Changes `target` as the API server would, given the same additions as a patch. */
export function applyAdditions(target: object, additions: readonly Addition[]): void {
  for (const { path, value } of structuredClone(additions)) {
    const parent = valueAt(target, path.slice(0, -1));
    const last = path.at(-1) ?? '';
    if (Array.isArray(parent)) parent.splice(last === '-' ? parent.length : Number(last), 0, value);
    else (parent as Record<string, unknown>)[last] = value;
  }
}

function valueAt(root: object, path: Path): unknown {
  return path.reduce<unknown>((value, step) => (value as Record<string, unknown> | undefined)?.[step], root);
}
