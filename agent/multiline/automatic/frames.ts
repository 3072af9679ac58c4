import { COLON, hasPrefix, isDigit, peek, SPACE } from './ascii.ts';
import { Trace } from './traces.ts';

/** The kind of trace whose frame starts at `at`, after a line's indentation, or `Trace.None`. */
export function traceOfFrame(bytes: Buffer, at: number, end: number): Trace {
  if (hasPrefix(bytes, at, end, 'at ')) return Trace.Thrown;
  if (hasPrefix(bytes, at, end, 'File "') || hasPrefix(bytes, at, end, 'File \x1b')) return Trace.Python;
  if (hasPrefix(bytes, at, end, '... ') && isDigit(peek(bytes, at + 4, end))) return Trace.Thrown;
  if (hasPrefix(bytes, at, end, 'from ') && hasLineNumber(bytes, at + 5, end)) return Trace.Ruby;
  return Trace.None;
}

/** Whether the word at `at` is like `shop.rb:7`. */
function hasLineNumber(bytes: Buffer, at: number, end: number): boolean {
  for (let i = at; i < end && bytes[i] !== SPACE; i++) {
    if (bytes[i] === COLON && isDigit(peek(bytes, i + 1, end))) return true;
  }
  return false;
}
