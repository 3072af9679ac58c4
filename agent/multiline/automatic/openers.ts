import { Verdict } from '../judge.ts';
import { COLON, QUOTE } from './ascii.ts';
import { Level } from './levels.ts';
import { type Line, Pause } from './line.ts';
import { Lead, type Memory } from './memory.ts';
import { Follows, type Opener, Trace } from './traces.ts';

type Kind = Pick<Opener, 'trace' | 'follows'>;

/** Decides whether the line above introduced the trace that `line` starts. */
export function judgeOpener(line: Line, memory: Memory, opener: Kind): Verdict {
  const verdict = attachment(line, memory, opener);
  if (verdict === Verdict.Start) {
    memory.open(line, Lead.Text, opener.trace);
    memory.leadIndent = 0;
    return verdict;
  }
  const isInMessage = memory.trace === Trace.Thrown || memory.trace === Trace.Crash;
  memory.trace = opener.trace === Trace.Suspected && isInMessage ? Trace.Thrown : opener.trace;
  memory.awaitsEntry = verdict === Verdict.Hold && opener.trace === Trace.Python;
  memory.afterFrame = false;
  return verdict;
}

function attachment(line: Line, memory: Memory, { trace, follows }: Kind): Verdict {
  if (follows === Follows.Nothing || memory.lead === Lead.Nothing || memory.lead === Lead.Record) return Verdict.Start;
  if (memory.trace === Trace.Crash && !memory.afterFrame) return Verdict.Join;
  if (line.pause >= Pause.Long) return Verdict.Start;
  if (memory.lastByte === COLON && !memory.afterFrame) return Verdict.Join;
  // A Python trace has no head of its own, so a line such as `Internal Server Error: /cart` only introduces it.
  const isOnlyIntroduction = memory.trace === Trace.Suspected && trace === Trace.Python && memory.held === 0;
  if (memory.trace !== Trace.None && !isOnlyIntroduction) return isQuoted(line, memory, trace);

  const hasHeader = memory.lead !== Lead.Text;
  const isAlarm = memory.level === Level.Alarm;
  if (trace === Trace.Python) return attachmentOfTraceback(line, memory);
  if (trace === Trace.Go)
    return isAlarm || (hasHeader && memory.level === Level.Unknown) ? Verdict.Join : Verdict.Start;
  if (trace !== Trace.Suspected) {
    const isIntroduced = follows === Follows.Header ? hasHeader || isAlarm : follows === Follows.Alarm && isAlarm;
    return isIntroduced ? Verdict.Join : Verdict.Start;
  }
  if (!hasHeader || (!isAlarm && follows !== Follows.Header)) return Verdict.Start;
  if (follows === Follows.Colon && line.pause !== Pause.Together) return Verdict.Start;
  return isAlarm && memory.trust >= 2 && follows !== Follows.Colon ? Verdict.Join : Verdict.Hold;
}

/**
 * Python prints a logged traceback and a crash alike. `Hold` leaves the choice to the first frame. After a calm line the
 * stream's first traceback is taken for a crash; a program that goes on to print another has shown that it logs them.
 */
function attachmentOfTraceback(line: Line, memory: Memory): Verdict {
  const isTogether = line.pause === Pause.Together;
  if (memory.level === Level.Alarm) return isTogether ? Verdict.Join : Verdict.Hold;
  if (!isTogether || memory.lead === Lead.Text) return Verdict.Start;
  if (memory.level === Level.Unknown || memory.hadCalmTraceback) return Verdict.Hold;
  memory.hadCalmTraceback = true;
  return Verdict.Start;
}

/** The event has a trace already, so another starts an event, unless the first one's message quotes it. */
function isQuoted(line: Line, memory: Memory, trace: Trace): Verdict {
  if (memory.afterFrame || line.pause !== Pause.Together) return Verdict.Start;
  if (memory.trace === Trace.Report) return Verdict.Join;
  if (trace === Trace.Python) {
    return memory.trace === Trace.PythonMessage && memory.lastByte === QUOTE && memory.inMessage
      ? Verdict.Join
      : Verdict.Start;
  }
  if (memory.trace === Trace.Thrown)
    return memory.lead !== Lead.Text || trace === Trace.Suspected ? Verdict.Hold : Verdict.Start;
  return memory.trace === Trace.Suspected && memory.lead !== Lead.Text ? Verdict.Hold : Verdict.Start;
}
