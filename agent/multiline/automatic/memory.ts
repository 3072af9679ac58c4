import { CLOSE_BRACE, CLOSE_BRACKET, CLOSE_PAREN, OPEN_BRACE, OPEN_BRACKET, OPEN_PAREN } from './ascii.ts';
import { Level } from './levels.ts';
import type { Line } from './line.ts';
import { Trace } from './traces.ts';

const VERSION = 1;
const MOST_TRUST = 16;
const LEAST_TRUST = -64;
const COST_OF_STRAY = 16;

/** What the open event's first line is. */
export const Lead = { Nothing: 0, Text: 1, Header: 2, Caption: 3, Record: 4 } as const;
export type Lead = (typeof Lead)[keyof typeof Lead];

/** All that the judge knows of a stream and of its open event. Every field is a number or a boolean, and is saved. */
export class Memory {
  /** The shape of the stream's latest header. */
  layout = 0;
  /** Grows with each header of that shape, and falls when text with no header turns out to be an event. */
  trust = 0;
  /** The stream has had headers with spaces before them. */
  padsHeaders = false;
  /** A Python traceback has come right after a calm line. */
  hadCalmTraceback = false;

  lead: Lead = Lead.Nothing;
  leadShape = 0;
  leadIndent = 0;
  level: Level = Level.Unknown;
  trace: Trace = Trace.None;
  /** The event has taken in free text, so more of it is likely. */
  inMessage = false;
  /** A bracket that ended a line is not closed yet. */
  inBlock = false;
  hasIndented = false;
  /** How many lines were joined for no better reason than that they have no header. */
  guessed = 0;
  /** The held lines start a Python traceback, and its first frame will tell whether it was logged or is a crash. */
  awaitsEntry = false;

  /** Of the latest line that was not blank. */
  lastByte = 0;
  afterFrame = false;
  afterBlank = false;
  held = 0;

  /** Forgets the open event: `line` starts the next. */
  open(line: Line, lead: Lead, trace: Trace = Trace.None): void {
    const read = lead !== Lead.Record;
    this.lead = lead;
    this.leadShape = read ? line.header.shape : 0;
    this.leadIndent = line.indent;
    this.level = read ? line.header.level : Level.Unknown;
    this.trace = trace;
    this.guessed = 0;
    this.inMessage = this.inBlock = this.hasIndented = this.awaitsEntry = this.afterFrame = false;
  }

  /** Notes how a line that is not blank ends. */
  pass({ last, indent }: Line): void {
    this.lastByte = last;
    this.afterBlank = false;
    if (isOpener(last)) this.inBlock = true;
    else if (indent === 0 && isCloser(last)) this.inBlock = false;
  }

  learnHeader(shape: number): void {
    this.trust = Math.min(this.trust + 1, shape === this.layout ? MOST_TRUST : 1);
    this.layout = shape;
  }

  /** What comes before the first header, such as a banner, says nothing about the stream's habits. */
  learnStray(): void {
    if (this.layout === 0) return;
    this.trust = Math.max(Math.min(this.trust, 0) - COST_OF_STRAY, LEAST_TRUST);
  }

  save(): unknown {
    return Object.assign({ v: VERSION }, this);
  }

  /** Undefined for anything that `save` of this version did not give. A field added since keeps its default. */
  static from(saved: unknown): Memory | undefined {
    if (typeof saved !== 'object' || saved === null) return undefined;
    const values = saved as Record<string, unknown>;
    const memory = new Memory();
    const fields = Object.entries(memory).filter(([name]) => name in values);
    if (values.v !== VERSION || fields.some(([name, value]) => typeof values[name] !== typeof value)) return undefined;
    return Object.assign(memory, Object.fromEntries(fields.map(([name]) => [name, values[name]])));
  }
}

export function isOpener(byte: number): boolean {
  return byte === OPEN_BRACE || byte === OPEN_BRACKET || byte === OPEN_PAREN;
}

export function isCloser(byte: number): boolean {
  return byte === CLOSE_BRACE || byte === CLOSE_BRACKET || byte === CLOSE_PAREN;
}
