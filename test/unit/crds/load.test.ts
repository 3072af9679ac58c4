import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { parse } from 'yaml';
import { loadPipeline, loadPipelines } from '../../../crds/load.ts';
import { validatePipeline } from '../../../crds/validate.ts';
import { scratch } from '../../support/scratch.ts';

const PIPELINE = `apiVersion: millrace.dev/v1alpha1
kind: LogPipeline
metadata: {name: shop}
spec:
  sources:
    - name: app
      files: {paths: [café.log]}
  kafka: {brokers: [kafka:9092], topic: logs}
`;

const file = join(scratch(), 'p.yaml');
const load = (content, name) => (writeFileSync(file, content), loadPipeline(file, name));

test.each([
  ['a byte-order mark', `\uFEFF${PIPELINE}`],
  ['CRLF', PIPELINE.replaceAll('\n', '\r\n')],
  ['lone CR', PIPELINE.replaceAll('\n', '\r')],
  ['UTF-16 with a mark', iconv.encode(PIPELINE, 'utf-16le', { addBOM: true })],
  ['big-endian UTF-16 with none', iconv.encode(PIPELINE, 'utf-16be')],
  ['other documents', `---\nkind: Namespace\n---\n# nothing\n---\n${PIPELINE}---\n`],
  ['JSON syntax', JSON.stringify(parse(PIPELINE), null, '\t')],
  ["kubectl's list", JSON.stringify({ kind: 'List', items: [parse(PIPELINE)] })],
  ['a comment in a legacy encoding', Buffer.concat([Buffer.from('# caf\xe9\n', 'latin1'), Buffer.from(PIPELINE)])],
])('a file with %s loads', (_, content) => {
  expect(load(content)).toEqual(load(PIPELINE));
});

test.each([
  ['files:', 'fils:', '7:7: spec.sources[0].fils: unknown key; did you mean "files"?'],
  ['[café.log]', 'a.log', '7:15: spec.sources[0].files.paths: write a list'],
  ['      files', '      containers: {}\n      files', '6:7: spec.sources[0]: keep only one of containers and files'],
  ['kafka:9092', 'kafka', '8:21: spec.kafka.brokers[0]: write one broker as host:port'],
  [', topic: logs', '', '8:3: spec.kafka.topic: missing; add it'],
  ['  kafka', '      multiline: {quietTime: 5}\n  kafka', '8:19: spec.sources[0].multiline.quietTime: write'],
  ['  kafka', '    - {name: app, containers: {}}\n  kafka', '8:8: spec.sources[1].name: "app" is taken'],
  [/ {2}kafka.*/, '', '4:1: spec: events need a place to go: add kafka or sinks'],
  ['v1alpha1', 'v1', '1:1: apiVersion: write millrace.dev/v1alpha1'],
  ['topic: logs', 'topic: a, topic: b', '8:44: Map keys must be unique'],
])('with %s changed to %j, one message gives the line, the field and the fix', (from, to, message) => {
  expect(() => load(PIPELINE.replace(from, to))).toThrow(`${file}:${message}`);
  expect(() => load(PIPELINE.replace(from, to))).toThrow(/^[^\n]*$/);
});

test('a value in a legacy encoding is refused, not guessed', () => {
  expect(() => load(Buffer.from(PIPELINE, 'latin1'))).toThrow(/:7:23: .*save the file as UTF-8/);
});

test('of several pipelines one must be named', () => {
  const both = `${PIPELINE}---\n${PIPELINE.replace('shop', 'bank')}`;
  expect(() => load(both)).toThrow('--name: shop, bank');
  expect(load(both, 'bank').metadata.name).toBe('bank');
  expect(loadPipelines(file)).toHaveLength(2);
});

test('a validated pipeline is valid again, and unchanged by it', () => {
  const pipeline = load(PIPELINE.replace('  kafka', '      multiline: false\n  kafka'));
  expect(pipeline.spec.sources[0].multiline).toBe('off');
  expect(validatePipeline(JSON.parse(JSON.stringify(pipeline)))).toEqual({ pipeline });
});
