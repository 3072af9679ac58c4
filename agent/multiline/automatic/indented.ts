import { Verdict } from '../judge.ts';
import { COLON, hasPrefix, isLetter, PLUS } from './ascii.ts';
import { traceOfFrame } from './frames.ts';
import { Strength } from './header.ts';
import { type Line, Pause } from './line.ts';
import { Lead, type Memory } from './memory.ts';
import { judgeOpener } from './openers.ts';
import { Follows, PYTHON_ENTRY, Trace } from './traces.ts';

/** Loggers that right-align a level or a time pad it by this much at most. */
const WIDEST_PADDING = 7;
/** Until a stream has shown a header, a line that is indented this far is taken for part of a block. */
const BLOCK_INDENT = 4;

/** An indented line goes with the line above, unless it is a padded header or the stream indents all its lines. */
export function judgeIndented(line: Line, memory: Memory): Verdict {
  if (memory.awaitsEntry) return judgeFirstPythonFrame(line, memory);

  const frame = traceOfFrame(line.bytes, line.start, line.end);
  if (frame !== Trace.None && memory.lead !== Lead.Nothing) {
    if (memory.trace <= Trace.Crash || frame === Trace.Python) memory.trace = frame;
    memory.afterFrame = memory.hasIndented = true;
    return Verdict.Join;
  }
  if (line.first === PLUS && hasPrefix(line.bytes, line.start, line.end, '+ Exception Group Traceback')) {
    line.readHeader();
    return judgeOpener(line, memory, { trace: Trace.Python, follows: Follows.Alarm });
  }
  if (line.indent <= WIDEST_PADDING && isPaddedHeader(line, memory)) {
    memory.learnHeader(line.header.shape);
    memory.padsHeaders = true;
    memory.open(line, Lead.Header);
    return Verdict.Start;
  }
  if (standsApart(line, memory)) {
    line.readHeader();
    memory.open(line, Lead.Text);
    return Verdict.Start;
  }
  memory.afterFrame = memory.trace === Trace.Go || (memory.afterFrame && !mayStartMessage(line, memory));
  memory.hasIndented = true;
  return Verdict.Join;
}

function judgeFirstPythonFrame(line: Line, memory: Memory): Verdict {
  memory.awaitsEntry = false;
  memory.hasIndented = memory.afterFrame = true;
  if (!PYTHON_ENTRY.test(line.text())) return Verdict.Join;
  line.readHeader();
  memory.open(line, Lead.Text, Trace.Python);
  memory.leadIndent = 0;
  memory.hasIndented = memory.afterFrame = true;
  return Verdict.Regroup;
}

function isPaddedHeader(line: Line, memory: Memory): boolean {
  const { strength, shape } = line.readHeader();
  if (strength === Strength.None || memory.inBlock) return false;
  if (memory.lead === Lead.Nothing || (memory.padsHeaders && shape === memory.layout)) return true;
  if (memory.lastByte === COLON) return false;
  if (line.indent === 1) return !memory.hasIndented || shape === memory.layout;
  const isAfterTrace = memory.trace === Trace.PythonMessage || (memory.afterFrame && memory.trace === Trace.Thrown);
  const isFresh = memory.trace === Trace.None && !memory.hasIndented;
  if (memory.padsHeaders) return isFresh || isAfterTrace || line.indent <= memory.leadIndent;
  return isFresh && (shape === memory.layout || (memory.layout === 0 && line.indent < BLOCK_INDENT));
}

function standsApart(line: Line, memory: Memory): boolean {
  if (memory.lead === Lead.Nothing || memory.lead === Lead.Record) return true;
  if (memory.trace > Trace.Suspected || memory.inBlock) return false;
  return line.pause === Pause.VeryLong || (line.indent <= memory.leadIndent && memory.lead === Lead.Text);
}

/** Such as `Suppressed: …` among a JVM trace's frames, whose message can go on at the margin. */
function mayStartMessage(line: Line, memory: Memory): boolean {
  return (
    memory.trace === Trace.Thrown && (isLetter(line.first) || hasPrefix(line.bytes, line.start, line.end, '---> '))
  );
}
