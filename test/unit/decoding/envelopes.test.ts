import { loadCharset } from '../../../agent/envelopes/charset.ts';
import { compileRules } from '../../../agent/multiline/rules.ts';
import { decode } from '../../support/decode.ts';
import { cri, docker } from '../../support/log-lines.ts';

const rules = await compileRules('off');
const messages = (file, options) => decode([file], { rules, ...options }).map(({ message }) => message);
const TIME = '2026-01-02T03:04:05Z';

test.each([
  ['a day that does not exist', '2026-02-30T03:04:05Z stdout F x'],
  ['a time with no zone', '2026-01-02T03:04:05 stdout F x'],
  ['an unknown stream', `${TIME} stdin F x`],
  ['an unknown tag', `${TIME} stdout Fatal x`],
  ['JSON with a key that Docker does not write', `{"log":"x\\n","stream":"stdout","time":"${TIME}","user":"u"}`],
  ['JSON whose time is none', '{"log":"x\\n","stream":"stdout","time":"noon"}'],
  ['a record with more after it', `{"log":"x\\n","stream":"stdout","time":"${TIME}"}{"log"`],
])('%s is no envelope, and is passed on as it is', (_, line) => {
  expect(messages(`${line}\n`)).toEqual([line]);
});

test.each([
  ['no content', `${TIME} stdout F`, ''],
  ['further tags', `${TIME} stdout F:x:y text`, 'text'],
  ['keys in another order', `{"time": "${TIME}", "stream": "stderr", "log": "text\\n"}`, 'text'],
  ['escapes beyond ASCII', `{"log":"\\u00e9\\ud83d\\ude00\\u0009\\/\\n","stream":"stdout","time":"${TIME}"}`, 'é😀\t/'],
])('a record with %s is unwrapped', (_, line, message) => {
  expect(messages(`${line}\n`)).toEqual([message]);
});

test('a plain file stays plain when it later quotes a record', () => {
  const quoted = cri('quoted');
  expect(messages(`${'text\n'.repeat(8)}${quoted}`).at(-1)).toBe(quoted.trim());
});

test('a named format unwraps no other', () => {
  const file = cri('a') + docker('b');
  const [criLine, dockerLine] = file.split('\n');
  expect(messages(file, { format: 'plain' })).toEqual([criLine, dockerLine]);
  expect(messages(file, { format: 'cri' })).toEqual(['a', dockerLine]);
  expect(messages(file, { format: 'docker' })).toEqual([criLine, 'b']);
});

test("a progress bar's CR stays in its line", () => {
  expect(messages(cri('10%\r50%') + cri('done'))).toEqual(['10%\r50%', 'done']);
  expect(messages('start\n10%\r50%\n')).toEqual(['start', '10%\r50%']);
});

test('a file of records whose line ends were converted gives the same events', () => {
  const file = cri('north', { tag: 'P' }) + cri('wind') + docker('next');
  for (const lineEnd of ['\r\n', '\r']) expect(messages(file.replaceAll('\n', lineEnd))).toEqual(['northwind', 'next']);
});

test("holes of NULs go, and an application's own NUL stays", () => {
  const hole = '\0'.repeat(512);
  expect(messages(`${hole}one\ntw${hole}o\na\0b\n${hole}`)).toEqual(['one', 'two', 'a\0b']);
});

test('a legacy character that the runtime cut in two is decoded whole', async () => {
  const file = Buffer.from(cri('\xb6\xa9\xb5', { tag: 'P' }) + cri('\xa5'), 'latin1');
  expect(messages(file, { charset: await loadCharset('GBK') })).toEqual(['订单']);
});

test('a byte-order mark outranks the named encoding', async () => {
  expect(messages('\uFEFFé\n', { charset: await loadCharset('windows-1252') })).toEqual(['é']);
});

test('a hole that swallowed the end of a record does not swallow the next', () => {
  expect(messages(cri('torn').slice(0, -3) + '\0'.repeat(64) + cri('after'))).toEqual(['to', 'after']);
});

test('UTF-16 is recognised after a hole', () => {
  expect(messages(Buffer.from('\0\0\0one\ntwo\n', 'utf16le'))).toEqual(['one', 'two']);
});
