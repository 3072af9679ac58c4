// Reads the stores through their own interfaces and compares messages, byte for byte, with what was written.
// It imports nothing of Millrace, and trusts none of its ids, sequence numbers or bookkeeping.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { claimOf, messageOf } from './workload.ts';

/**
 * `counts` is how many events each container wrote. A message that is not exactly one of them counts as split, and
 * its event as lost. So does a line that is no JSON, and the name of a file that was left in use.
 */
export async function check(messages, counts) {
  const seen = Object.fromEntries(Object.entries(counts).map(([name, count]) => [name, new Uint8Array(count)]));
  const verdict = { lost: 0, repeated: 0, split: 0, examples: [] };
  const note = (kind, example) => {
    if (verdict[kind]++ < 5) verdict.examples.push(`${kind}: ${example.slice(0, 200)}`);
  };
  for await (const page of messages) {
    for (const message of page) {
      const { container, number } = claimOf(message) ?? {};
      if (!(number < counts[container]) || message !== messageOf(container, number)) note('split', String(message));
      else if (seen[container][number]) note('repeated', message);
      else seen[container][number] = 1;
    }
  }
  for (const [container, marks] of Object.entries(seen)) {
    marks.forEach((mark, number) => mark || note('lost', `${container} ${number}`));
  }
  return verdict;
}

/** Hadoop's readers skip these. */
const isHidden = (name) => /^[._]/.test(name);

function messagesOfFile(name, text) {
  const lines = text.replace(/\n$/, '').split('\n');
  const messages = lines.map((line) => {
    try {
      return JSON.parse(line).message;
    } catch {
      return `no JSON in ${name}: ${line}`;
    }
  });
  return name.endsWith('.tmp') ? [...messages, `left in use: ${name}`] : messages;
}

export function* inFolder(folder) {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (isHidden(entry.name)) continue;
    if (entry.isDirectory()) yield* inFolder(path);
    else yield messagesOfFile(entry.name, readFileSync(path, 'utf8'));
  }
}

async function call(url, body) {
  const post = body && { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) };
  const reply = await fetch(url, post);
  if (!reply.ok) throw new Error(`${url}: ${reply.status} ${await reply.text()}`);
  return reply;
}

export async function* inHdfs(url, folder, user) {
  const ask = (path, operation) => call(`${url}/webhdfs/v1${path}?op=${operation}&user.name=${user}`);
  const { FileStatuses } = await (await ask(folder, 'LISTSTATUS')).json();
  for (const { pathSuffix: name, type } of FileStatuses.FileStatus) {
    if (isHidden(name)) continue;
    if (type === 'DIRECTORY') yield* inHdfs(url, `${folder}/${name}`, user);
    else yield messagesOfFile(name, await (await ask(`${folder}/${name}`, 'OPEN')).text());
  }
}

export async function countInIndex(url, index) {
  await call(`${url}/${index}/_refresh`);
  return (await (await call(`${url}/${index}/_count`)).json()).count;
}

export async function* inIndex(url, index) {
  await call(`${url}/${index}/_refresh`);
  const options = 'scroll=5m&filter_path=_scroll_id,hits.hits._source.message';
  let page = await (await call(`${url}/${index}/_search?${options}`, { size: 10_000, sort: ['_doc'] })).json();
  while (page.hits) {
    yield page.hits.hits.map(({ _source }) => _source.message);
    page = await (await call(`${url}/_search/scroll?${options}`, { scroll_id: page._scroll_id })).json();
  }
}
