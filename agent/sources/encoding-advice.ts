import type { Tally } from '../event/stream-writer.ts';

/** A warning for a file that is plainly not UTF-8: one where damaged text is the rule, and not a stray byte. */
export function encodingAdvice({ damaged, sound }: Tally, file: string, remedy: string): string | undefined {
  if (damaged <= sound) return undefined;
  return `${file} is not UTF-8, so its text comes out damaged; ${remedy}, such as windows-1252, gbk or utf-16le`;
}
