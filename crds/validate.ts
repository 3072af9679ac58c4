import { closest } from 'fastest-levenshtein';
import { z } from 'zod';
import { logPipeline, type LogPipeline } from './schema/log-pipeline.ts';

/** One thing that is wrong with a pipeline. The message says how to mend it. */
export interface Fault {
  path: (string | number)[];
  message: string;
}

const KINDS: Record<string, string> = {
  array: 'a list',
  boolean: 'true or false',
  int: 'a whole number',
  number: 'a number',
  object: 'a map of keys',
  record: 'a map of keys',
  string: 'text',
};

/** Checks a LogPipeline object, and fills in its defaults. */
export function validatePipeline(value: unknown): { pipeline: LogPipeline } | { faults: Fault[] } {
  const result = logPipeline.safeParse(value, { error: advice });
  if (result.success) return { pipeline: result.data };
  const faults = result.error.issues.flatMap((issue) => faultsOf(issue, []));
  // A misspelt key also leaves its right spelling missing, which needs no second message.
  const explained = (fault: Fault): boolean =>
    /^(missing|add one of)/.test(fault.message) && faults.some((other) => misspells(other, fault));
  return { faults: faults.filter((fault) => !explained(fault)) };
}

/** Such as `spec.sinks[0].hdfs.urls: missing; add it`. */
export function describeFault({ path, message }: Fault): string {
  return `${z.core.toDotPath(path) || 'the document'}: ${message}`;
}

function misspells(unknown: Fault, missing: Fault): boolean {
  const meant = /^unknown key; did you mean "(.*?)"/.exec(unknown.message)?.[1];
  if (meant === undefined) return false;
  const parent = unknown.path.slice(0, -1);
  const isSame = (path: Fault['path']): boolean => path.join('\0') === missing.path.join('\0');
  return isSame([...parent, meant]) || (isSame(parent) && missing.message.includes(meant));
}

function advice(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case 'unrecognized_keys':
      // Only here is the schema at hand, so its keys travel to `faultsOf` as the message.
      return issue.inst instanceof z.ZodObject ? Object.keys(issue.inst.shape).join(', ') : undefined;
    case 'invalid_type':
      return typeAdvice(KINDS[issue.expected] ?? issue.expected, issue.input);
    case 'invalid_value':
      return `write ${issue.values.map(String).join(' or ')}`;
    case 'too_small':
      if (issue.origin === 'array') return `list at least ${issue.minimum.toString()}`;
      return issue.origin === 'string' ? 'empty; give it a value' : undefined;
    default:
      return undefined;
  }
}

function typeAdvice(expected: string, input: unknown): string {
  if (input === undefined) return `missing; add it, as ${expected}`;
  if (input === null) return `empty; write ${expected}${expected === KINDS.object ? ', or {} for none' : ''}`;
  if (typeof input === 'object') return `write ${expected}, not ${Array.isArray(input) ? 'a list' : 'a map'}`;
  if (expected === KINDS.string) return `write text: put ${JSON.stringify(input)} in quotes`;
  return `write ${expected}${expected === KINDS.array ? ', as [first, second]' : ''}`;
}

function faultsOf(issue: z.core.$ZodIssue, parent: Fault['path']): Fault[] {
  const path = [...parent, ...(issue.path as Fault['path'])];
  switch (issue.code) {
    case 'unrecognized_keys':
      return issue.keys.map((key) => ({
        path: [...path, key],
        message: `unknown key; did you mean "${closest(key, issue.message.split(', '))}"? (keys here: ${issue.message})`,
      }));
    case 'invalid_key':
      return issue.issues.flatMap((inner) => faultsOf(inner, path));
    case 'invalid_union': {
      // The choice that got furthest is the one that the user meant.
      const meant = issue.errors.find((issues) => issues.some((i) => i.path.length || i.code === 'unrecognized_keys'));
      if (meant) return meant.flatMap((inner) => faultsOf(inner, path));
      return [{ path, message: issue.message }];
    }
    default:
      return [{ path, message: issue.message }];
  }
}
