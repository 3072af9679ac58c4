import type { KafkaConfig } from '../../crds/schema/kafka.ts';
import { parseTemplate } from '../../crds/template.ts';
import { forEachEvent, type EventBatch } from '../event/batch.ts';
import { EventView } from '../event/view.ts';
import { Template } from '../templates/template.ts';
import type { Parcel } from './producer.ts';

const LONGEST_NAME = 249;

/** What a field or a time escape can become. */
const FIELD = '[A-Za-z0-9][-.\\w]*';
const NUMBER = '\\d+';
const WORDS = '[-.\\w]+';
const WORD_ESCAPES = 'aAbBcDpz';

/** Gives a function that cuts a batch into runs of events that go to one topic. */
export function topicRouter({ topic, timeZone, round }: KafkaConfig): (batch: EventBatch) => Parcel[] {
  const finish = (name: string): string => name.replace(/[^-.\w]/g, '_').slice(0, LONGEST_NAME);
  const template = new Template(topic, { timeZone, round, finish });
  if (template.constant !== undefined) return ({ key, lines }) => [{ topic, key, lines }];

  const view = new EventView();
  return (batch) => {
    const { key, lines } = batch;
    const runs: { topic: string; start: number }[] = [];
    forEachEvent(batch, (start, end) => {
      const name = template.render(view.point(lines, start, end));
      if (name !== runs.at(-1)?.topic) runs.push({ topic: name, start });
    });
    return runs.map((run, index) => ({
      topic: run.topic,
      key,
      lines: lines.subarray(run.start, runs[index + 1]?.start),
    }));
  };
}

/** Tells the names that a template can give, but for those of dead letters. It gives nothing for a plain name. */
export function topicMatcher(template: string): ((name: string) => boolean) | undefined {
  const parts = parseTemplate(template);
  if (parts.every((part) => 'text' in part)) return undefined;
  const patterns = parts.map((part) => {
    if ('text' in part) return part.text.replaceAll('.', '\\.');
    return 'field' in part ? FIELD : WORD_ESCAPES.includes(part.time) ? WORDS : NUMBER;
  });
  const whole = new RegExp(`^${patterns.join('')}$`);
  const start = new RegExp(`^${patterns[0] ?? ''}`);
  return (name) => !name.endsWith('.dead-letters') && (name.length === LONGEST_NAME ? start : whole).test(name);
}
