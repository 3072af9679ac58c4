import fc from 'fast-check';
import { EventFields } from '../../../agent/event/fields.ts';
import { Template } from '../../../agent/templates/template.ts';
import { template, templateTime } from '../../../crds/schema/template.ts';
import { sampleEvent } from '../../support/sample-event.ts';

const at = (time, labels) => ({ time: Date.parse(time), fields: new EventFields(sampleEvent(0, { labels })) });
const render = (text, time, options) => new Template(text, options).render(at(time));

test("every time escape gives Flume's text", () => {
  const time = '2005-03-03T21:05:09.250Z';
  expect(render('%a %A %b %B|%c|%d %e %D %j %m %n %y %Y', time)).toBe(
    'Thu Thursday Mar March|Thu Mar 3 21:05:09 2005|03 3 03/03/05 062 03 3 05 2005',
  );
  expect(render('%H %I %k %l %M %p %S %s %t %z 100%%', time)).toBe(
    '21 09 21 9 05 PM 09 1109883909 1109883909250 +0000 100%',
  );
  expect(render('%I %l %k %p', '2005-03-03T00:05:09Z')).toBe('12 12 0 AM');
});

test('fields and labels are filled in, and one that is missing is "unknown"', () => {
  const text =
    '%{service}/%{namespace}/%{pod}/%{container}/%{host}/%{stream}/%{basename}/%{a.io/b}/%{labels.host}/%{toString}';
  expect(new Template(text).render(at(0, { 'a.io/b': 'c', host: 'mine' }))).toBe(
    'shop/retail/shop-x2x4z/app/node-1/stdout/access.log/c/mine/unknown',
  );
});

test('a value stays one visible segment', () => {
  const value = fc.oneof(
    fc.string({ unit: 'binary', maxLength: 300 }),
    fc.constantFrom('..', '../x', '_a', 'a,b', '*'),
  );
  fc.assert(
    fc.property(value, (team) => /^[a-zA-Z0-9][-.\w]{0,128}$/.test(new Template('%{team}').render(at(0, { team })))),
    { seed: 1 },
  );
});

test.each([
  ['10m', '1150/00'],
  ['7m', '1149/00'],
  ['15s', '1154/30'],
  ['6h', '0600/00'],
])('rounding to %s changes every escape but the milliseconds', (round, expected) => {
  expect(render('%H%M/%S %t', '2012-06-12T11:54:34Z', { round })).toBe(`${expected} 1339502074000`);
});

test("rounding follows the zone's clock", () => {
  expect(render('%d %H%M %z', '2026-01-01T20:10:00Z', { timeZone: 'Asia/Kathmandu', round: '1h' })).toBe(
    '02 0100 +0545',
  );
});

test('one stream gets the right names as its times go to and fro over a change of the clocks', () => {
  const names = new Template('%d-%H%z', { timeZone: 'America/New_York', finish: (name) => `<${name}>` });
  const { fields } = at(0);
  const times = ['05:59:59', '06:00:00', '05:00:00', '03:59:59'].map((time) => Date.parse(`2026-11-01T${time}Z`));
  expect(times.map((time) => names.render({ fields, time }))).toEqual([
    '<01-01-0400>',
    '<01-01-0500>',
    '<01-01-0400>',
    '<31-23-0400>',
  ]);
});

test.each([
  [template, 'logs-%Q', '"%Q" is no escape'],
  [template, 'logs-%', '"%" is no escape'],
  [template, '%{service', 'write a field as %{name}'],
  [template, '%{}', 'write a field as %{name}'],
  [templateTime.timeZone, 'Mars/Olympus', 'name a time zone'],
  [templateTime.round, '2d', 'between 1s and 1d'],
])('the schema refuses a bad value and says how to mend it (%#)', (schema, value, advice) => {
  expect(schema.safeParse(value).error.issues[0].message).toContain(advice);
});
