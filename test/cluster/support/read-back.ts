// Reads what the servers hold through their own APIs, with none of the product's code.
import { jsonLines } from '../../support/command.ts';
import { javaServer } from '../../support/servers.ts';

const getText = async (url) => (await fetch(url)).text();
const isData = ({ millrace }) => !millrace?.end;

export async function inKafka(broker, topic) {
  const tool = 'org.apache.kafka.tools.consumer.ConsoleConsumer';
  const options = ['--bootstrap-server', broker, '--topic', topic, '--from-beginning', '--timeout-ms', '8000'];
  return jsonLines(await javaServer('kafka-tool', tool, ...options)).filter(isData);
}

export async function inIndex(url, index) {
  await fetch(`${url}/${index}/_refresh`, { method: 'POST' });
  const { hits } = JSON.parse(await getText(`${url}/${index}/_search?size=10000`));
  return (hits?.hits ?? []).map(({ _source }) => _source).sort((a, b) => a.event.sequence - b.event.sequence);
}

export async function inHdfs(url, folder) {
  const { FileStatuses } = JSON.parse(await getText(`${url}/webhdfs/v1${folder}?op=LISTSTATUS`));
  const events = [];
  for (const { pathSuffix: name, type } of FileStatuses?.FileStatus ?? []) {
    if (/^[._]/.test(name)) continue;
    if (type === 'DIRECTORY') events.push(await inHdfs(url, `${folder}/${name}`));
    else events.push(jsonLines(await getText(`${url}/webhdfs/v1${folder}/${name}?op=OPEN`)));
  }
  return events.flat();
}

/** What the file sink of a pipeline's collector holds under `out/`. */
export async function inCollector(namespace, pipeline) {
  const target = `deployment/millrace-${pipeline}-collector`;
  return jsonLines(await namespace.run('exec', target, '--', 'sh', '-c', 'cat out/* 2>/dev/null; true'));
}

export const messages = (events) => events.map(({ message }) => message);
export const ofPod = (events, name) => events.filter(({ kubernetes }) => kubernetes.pod.name.startsWith(name));
