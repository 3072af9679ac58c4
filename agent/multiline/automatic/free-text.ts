import { MAX_HELD_LINES, Verdict } from '../judge.ts';
import { COLON, COMMA, SPACE } from './ascii.ts';
import { isDistinctive } from './header.ts';
import { Level } from './levels.ts';
import { type Line, Pause } from './line.ts';
import { isOpener, Lead, type Memory } from './memory.ts';
import { MESSAGE_MIDDLE, ONLY_TAGS, OTHER_WRITER, Trace } from './traces.ts';

/** Headers of one shape in a row after which text with no header is taken for part of an error's message. */
const TRUST_FOR_ALARM = 3;
/** The same for a message of any level. */
const TRUST_FOR_ANY = 12;
/** How many lines of one event may be joined on that evidence alone. A longer run is taken for prints. */
const MOST_GUESSED = 25;
/** How many lines wait for frames when there may be no trace at all. */
const SHORT_PATIENCE = 12;

/** Judges a line at the margin that nothing marks: more of a message, or an event from a plain `print`. */
export function judgeFreeText(line: Line, text: string, memory: Memory): Verdict {
  const verdict = weigh(line, text, memory);
  if (verdict === Verdict.Start) {
    memory.learnStray();
    memory.open(line, Lead.Text);
  }
  return verdict;
}

function weigh(line: Line, text: string, memory: Memory): Verdict {
  if (memory.lead === Lead.Nothing || memory.lead === Lead.Record || line.pause >= Pause.Long) return Verdict.Start;
  if (memory.inBlock && !memory.hasIndented && /^(?:["{[]|[\d.-]+,?$)/.test(text)) return Verdict.Join;
  if (line.bytes[line.end - 1] === SPACE && ONLY_TAGS.test(text)) return Verdict.Hold;
  if (isLikeItsNeighbours(line, memory)) return Verdict.Start;
  if (memory.trace === Trace.Report) return memory.afterBlank ? Verdict.Start : Verdict.Join;
  if (memory.afterFrame) return afterFrames(line, memory);
  if (isMoreOfMessage(line, text, memory)) {
    memory.inMessage = true;
    return Verdict.Join;
  }
  if (line.pause === Pause.Together && isUnlikelyAlone(text, memory)) {
    return memory.guessed++ < MOST_GUESSED ? Verdict.Join : Verdict.Start;
  }
  if (isOpener(line.last) && memory.trace !== Trace.Thrown && memory.trace !== Trace.Crash) return Verdict.Start;
  return memory.held < patience(memory) ? Verdict.Hold : Verdict.Start;
}

/** A line that starts as the stream's other events do has a header, though not one that can be read. */
function isLikeItsNeighbours({ header: { shape } }: Line, memory: Memory): boolean {
  if (!isDistinctive(shape) || memory.trace === Trace.Report) return false;
  return shape === memory.layout || (shape === memory.leadShape && memory.trace <= Trace.Suspected);
}

/** Frames end a trace, except that a logged Go error can give a message and a stack for each time it was wrapped. */
function afterFrames(line: Line, memory: Memory): Verdict {
  const mayWrap = memory.trace === Trace.Go && memory.lead !== Lead.Text && line.pause === Pause.Together;
  return mayWrap && memory.held === 0 ? Verdict.Hold : Verdict.Start;
}

function isMoreOfMessage(line: Line, text: string, memory: Memory): boolean {
  const hasHeader = memory.lead !== Lead.Text;
  const isAnnounced = memory.lastByte === COLON && memory.held === (memory.afterBlank ? 1 : 0);
  if (isAnnounced && (hasHeader || memory.trace > Trace.Suspected)) return true;
  if (line.pause !== Pause.Together) return false;
  if (memory.trace === Trace.PythonMessage) return memory.inMessage || MESSAGE_MIDDLE.test(text);
  if (!hasHeader)
    return (isAnnounced || memory.inMessage) && (memory.inBlock || /^[{[]$/.test(text) || MESSAGE_MIDDLE.test(text));
  if (memory.held > 0 && !memory.afterBlank) return false;
  return memory.inMessage || memory.lastByte === COMMA || MESSAGE_MIDDLE.test(text);
}

/** Whether the stream's habit of headers is strong enough that text with none is not an event. */
function isUnlikelyAlone(text: string, memory: Memory): boolean {
  const isAlarm = memory.level === Level.Alarm;
  if (memory.lead === Lead.Text) {
    // A program with a logger prints nothing after a crash, but it outlives `Exception in thread`.
    return memory.trace === Trace.PythonMessage && memory.layout !== 0 && !isAlarm;
  }
  if (memory.held > 0 && !memory.afterBlank) return false;
  const needed = isAlarm || memory.trace === Trace.PythonMessage ? TRUST_FOR_ALARM : TRUST_FOR_ANY;
  return memory.trust >= needed && !OTHER_WRITER.test(text);
}

/** How many lines may wait for frames to prove them part of an exception's message. */
function patience(memory: Memory): number {
  if (memory.trace === Trace.PythonMessage || memory.trace === Trace.Beam) return SHORT_PATIENCE;
  if (memory.trace > Trace.Suspected) return MAX_HELD_LINES;
  const isLoggedAlarm = memory.lead !== Lead.Text && memory.level === Level.Alarm;
  return memory.trace === Trace.Suspected || isLoggedAlarm ? SHORT_PATIENCE : 0;
}
