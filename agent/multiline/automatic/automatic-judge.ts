import { type Judge, MAX_HELD_LINES, Verdict } from '../judge.ts';
import { COLON, EQUALS, QUOTE } from './ascii.ts';
import { Strength } from './header.ts';
import { judgeIndented } from './indented.ts';
import { Level } from './levels.ts';
import { Line, Pause } from './line.ts';
import { judgeAtMargin } from './margin.ts';
import { Lead, Memory } from './memory.ts';
import { CAPTION_MESSAGE, ERLANG_REPORT, LEVEL_FIRST, Trace } from './traces.ts';

/** Finds where events start with no configuration. docs/rejoining.md gives the method and its limits. */
export class AutomaticJudge implements Judge {
  readonly #line = new Line();
  #memory = new Memory();

  judge(bytes: Buffer, start: number, end: number, gap: number): Verdict {
    const line = this.#line;
    const memory = this.#memory;
    line.point(bytes, start, end, gap);
    const isBlank = line.first === 0;
    let verdict: Verdict = Verdict.Hold;
    if (!isBlank) verdict = line.indent > 0 ? judgeIndented(line, memory) : judgeUnindented(line, memory);

    if (verdict === Verdict.Hold && (memory.held >= MAX_HELD_LINES || memory.lead === Lead.Nothing)) {
      line.readHeader();
      memory.open(line, isBlank ? Lead.Nothing : Lead.Text);
      verdict = Verdict.Start;
    }
    memory.held = verdict === Verdict.Hold ? memory.held + 1 : 0;
    if (isBlank) memory.afterBlank = true;
    else memory.pass(line);
    return verdict;
  }

  save(): unknown {
    return this.#memory.save();
  }

  restore(saved: unknown): void {
    this.#memory = Memory.from(saved) ?? this.#memory;
  }
}

function judgeUnindented(line: Line, memory: Memory): Verdict {
  if (line.isRecord && isAnnounced(line, memory)) return Verdict.Join;
  if (line.isRecord && !expectsQuotedText(line, memory)) {
    memory.open(line, Lead.Record);
    return Verdict.Start;
  }
  const { shape, level, isCaption } = line.readHeader();
  if (memory.lead === Lead.Caption) {
    memory.lead = Lead.Header;
    if (CAPTION_MESSAGE.test(line.text())) {
      // Of the levels' translations, only those of INFO are close enough to English to be read.
      memory.level = level === Level.Unknown ? Level.Alarm : level;
      return Verdict.Join;
    }
  }
  if (!isHeader(line, memory)) return judgeAtMargin(line, memory);

  const isReport = line.first === EQUALS && ERLANG_REPORT.test(line.text());
  memory.learnHeader(shape);
  memory.open(line, isCaption ? Lead.Caption : Lead.Header, isReport ? Trace.Report : Trace.None);
  return Verdict.Start;
}

function isHeader(line: Line, memory: Memory): boolean {
  const { strength, shape } = line.header;
  if (strength === Strength.None || (memory.inBlock && line.first === QUOTE)) return false;
  if (strength === Strength.Firm || shape === memory.layout) return true;
  return !expectsQuotedText(line, memory) || LEVEL_FIRST.test(line.text());
}

/** The line above is a logged one such as `Response body:`. */
function isAnnounced(line: Line, memory: Memory): boolean {
  return memory.lead === Lead.Header && memory.lastByte === COLON && line.pause === Pause.Together;
}

/** In the middle of an exception's message, text that only resembles a log line is more likely part of the message. */
function expectsQuotedText(line: Line, memory: Memory): boolean {
  if (line.pause !== Pause.Together) return false;
  if (memory.trace === Trace.Race) return !memory.hasIndented;
  return (memory.trace === Trace.Thrown || memory.trace === Trace.Crash) && !memory.afterFrame;
}
