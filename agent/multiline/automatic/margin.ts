import { Verdict } from '../judge.ts';
import { EQUALS, OPEN_PAREN } from './ascii.ts';
import { judgeFreeText } from './free-text.ts';
import type { Line } from './line.ts';
import { isCloser, Lead, type Memory } from './memory.ts';
import { judgeOpener } from './openers.ts';
import { GO_FUNCTION, OPENERS, PARTS, PYTHON_EXCEPTION, SEQUELS, Trace } from './traces.ts';

/** One test that spares plain text the walk through a table. */
function anyOf(table: readonly { pattern: RegExp }[]): RegExp {
  return new RegExp(`^(?:${table.map(({ pattern }) => pattern.source).join('|')})`);
}

const ANY_SEQUEL = anyOf(SEQUELS);
const ANY_OPENER = anyOf(OPENERS);

/** Judges a line that is neither indented nor a header. */
export function judgeAtMargin(line: Line, memory: Memory): Verdict {
  const text = line.text();
  if (memory.lead !== Lead.Nothing && continuesEvent(line, text, memory)) {
    memory.awaitsEntry = false;
    return Verdict.Join;
  }
  const opener = ANY_OPENER.test(text) ? OPENERS.find(({ pattern }) => pattern.test(text)) : undefined;
  if (opener) return judgeOpener(line, memory, opener);
  if (mayBeGoFunction(text, memory)) {
    memory.trace = Trace.Go;
    return Verdict.Hold;
  }
  return judgeFreeText(line, text, memory);
}

function continuesEvent(line: Line, text: string, memory: Memory): boolean {
  if (isCloser(line.first) && (memory.inBlock || memory.hasIndented)) {
    memory.afterFrame ||= memory.trace === Trace.Thrown && memory.hasIndented && memory.held === 0 && !memory.inMessage;
    return true;
  }
  if (line.first === OPEN_PAREN && text.length === 1) return true;

  const sequel = ANY_SEQUEL.test(text) ? SEQUELS.find(({ pattern }) => pattern.test(text)) : undefined;
  if (sequel) {
    memory.trace = sequel.trace ?? (sequel.isFrame && memory.trace <= Trace.Crash ? Trace.Thrown : memory.trace);
    memory.afterFrame = sequel.isFrame ?? false;
    memory.inMessage = false;
    return true;
  }
  if (memory.trace === Trace.Python && memory.afterFrame && PYTHON_EXCEPTION.test(text)) {
    memory.trace = Trace.PythonMessage;
    memory.afterFrame = memory.inMessage = false;
    return true;
  }
  if (!PARTS[memory.trace]?.test(text)) return false;
  if (memory.trace === Trace.PythonMessage) memory.inMessage = true;
  if (memory.trace === Trace.Race && line.first === EQUALS) memory.trace = Trace.None;
  if (memory.trace === Trace.Php || memory.trace === Trace.Ruby) memory.afterFrame = !/^Next |': /.test(text);
  return true;
}

function mayBeGoFunction(text: string, memory: Memory): boolean {
  if (memory.lead === Lead.Nothing || memory.lead === Lead.Record) return false;
  return (memory.trace === Trace.Go || memory.trace <= Trace.Suspected) && GO_FUNCTION.test(text);
}
