import type { Holding } from './holding.ts';
import type { Period } from './period.ts';
import { intersect, subtract, summarise, type Numbers, type Range } from './ranges.ts';
import type { ContainerReport, HoldingReport, StreamReport } from './report.ts';
import type { Origin, StreamAccount } from './stream-account.ts';

export interface Setting {
  readonly period: Period;
  /** The places that were read to their end. `isTrimmed` is true of a topic that has deleted records anywhere. */
  readonly places: readonly { index: number; name: string; isTopic: boolean; isTrimmed: boolean }[];
  /** The collector has processors that drop events. */
  readonly isFiltered: boolean;
}

/** Sets what each place holds against what all of them together show to exist. */
export function reconcile(streams: ReadonlyMap<string, StreamAccount>, setting: Setting): ContainerReport[] {
  const containers = new Map<string, ContainerReport>();
  for (const [id, stream] of streams) {
    const report = reconcileStream(id, stream, setting);
    if (!report) continue;
    const name = stream.origin ? containerName(stream.origin) : `stream ${id}`;
    const container = containers.get(name) ?? { name, ok: true, streams: [] };
    containers.set(name, container);
    container.streams.push(report);
    container.ok &&= report.ok;
  }
  return [...containers.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
}

function reconcileStream(id: string, stream: StreamAccount, setting: Setting): StreamReport | undefined {
  const range = stream.expected(setting.period);
  if (!range || !some(subtract([range], stream.endMarkers))) return undefined;
  const places = setting.places.map((place) => {
    const holding = stream.holding(place.index);
    const report = place.isTopic
      ? inTopic(range, stream, holding, place.isTrimmed)
      : inSink(range, stream, holding, setting);
    return [place.name, report] as const;
  });
  const gapEvents = some(intersect([range], stream.gapEvents));
  return {
    id,
    ...stream.origin,
    ok: !gapEvents && places.every(([, { ok }]) => ok),
    first: range[0],
    last: range[1],
    ended: some(stream.endMarkers) !== undefined,
    gapEvents,
    dropped: some(intersect([range], stream.dropped)),
    places: Object.fromEntries(places),
  };
}

/** Delivery to the topic is at least once, so repeats are no fault. Kafka deletes only the start of a partition. */
function inTopic(range: Range, stream: StreamAccount, holding: Holding, isTrimmedAnywhere: boolean): HoldingReport {
  const [oldest] = holding.stored;
  const mayHaveExpired = oldest ? holding.isTrimmed : isTrimmedAnywhere;
  const expired: Range[] = mayHaveExpired ? [[-1, (oldest?.[0] ?? Infinity) - 1]] : [];
  const missing = some(subtract([range], holding.stored, expired));
  return { ok: !missing, ...held(range, stream, holding), missing, expired: some(intersect([range], expired)) };
}

function inSink(range: Range, stream: StreamAccount, holding: Holding, setting: Setting): HoldingReport {
  const absent = (): Iterable<Range> => subtract([range], holding.stored, stream.endMarkers, stream.dropped);
  const unexplained = (): Iterable<Range> => subtract(absent(), holding.deadLettered);
  // An event is known to have passed the processors if it is anywhere, or was the last that a sink committed.
  const passed = setting.places.map(({ index }) => stream.holding(index)).flatMap((h) => [h.stored, h.deadLettered]);
  const unverified = (): Iterable<Range> =>
    setting.isFiltered ? subtract(unexplained(), ...passed, [[stream.committed, stream.committed]]) : [];

  const { stored, repeated } = held(range, stream, holding);
  const missing = some(subtract(unexplained(), unverified()));
  const deadLettered = some(intersect(absent(), holding.deadLettered));
  return { ok: !missing && !repeated, stored, missing, repeated, deadLettered, unverified: some(unverified()) };
}

function held(range: Range, stream: StreamAccount, holding: Holding): Pick<HoldingReport, 'stored' | 'repeated'> {
  return {
    stored: summarise(subtract(intersect([range], holding.stored), stream.endMarkers)).count,
    repeated: some(intersect([range], holding.repeated)),
  };
}

function some(ranges: Iterable<Range>): Numbers | undefined {
  const numbers = summarise(ranges);
  return numbers.count > 0 ? numbers : undefined;
}

function containerName({ namespace, pod, container, host, service, file }: Origin): string {
  const parts = pod === undefined ? [host, container ?? service] : [namespace, pod, container];
  return [parts.filter(Boolean).join('/'), file].filter(Boolean).join(' ') || 'unnamed';
}
