// Talks to HDFS by its own API, with none of the product's code, and makes sinks that write to it.
import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import { userInfo } from 'node:os';
import { buffer } from 'node:stream/consumers';
import { HdfsStore } from '../../agent/sinks/hdfs/hdfs-store.ts';
import { createHdfsSink } from '../../agent/sinks/hdfs/sink.ts';
import { RollingSink } from '../../agent/sinks/rolling/sink.ts';
import { hdfs } from '../../crds/schema/rolling-sinks.ts';
import { testContext } from './context.ts';
import { httpFaultProxy } from './fault-proxy.ts';
import { isVisible } from './rolling.ts';
import { until } from './until.ts';

export const SUPERUSER = process.env.HADOOP_USER_NAME ?? userInfo().username;
const OCTETS = { 'content-type': 'application/octet-stream' };

/** A client of the NameNode or gateway at `url`. `identity` goes into each query. */
export function webHdfs(url, { identity = { 'user.name': SUPERUSER }, ca } = {}) {
  const begin = (method, address, headers) =>
    (String(address).startsWith('https') ? https : http).request(address, { method, headers, ca, agent: false });

  async function send(method, address, body, headers = OCTETS) {
    const [reply] = await once(begin(method, address, headers).end(body), 'response');
    const bytes = await buffer(reply);
    const json = /json/.test(reply.headers['content-type']) && bytes.length > 0 ? JSON.parse(bytes) : undefined;
    const {
      statusCode: status,
      headers: { location },
    } = reply;
    return { status, location, bytes, json, exception: json?.RemoteException?.exception };
  }

  function ask(method, op, path, parameters) {
    const encoded = path.split('/').map(encodeURIComponent).join('/');
    return send(method, `${url}/webhdfs/v1${encoded}?${new URLSearchParams({ op, ...identity, ...parameters })}`);
  }

  async function both(method, op, path, body) {
    const first = await ask(method, op, path);
    return first.location ? send(method, first.location, body) : first;
  }

  const client = {
    send,
    ask,
    create: (path, body) => both('PUT', 'CREATE', path, body),
    append: (path, body) => both('POST', 'APPEND', path, body),
    read: async (path) => (await both('GET', 'OPEN', path)).bytes,
    status: async (path) => (await ask('GET', 'GETFILESTATUS', path)).json.FileStatus,
    rename: async (path, destination) => (await ask('PUT', 'RENAME', path, { destination })).json.boolean,

    /** Sends only the first half of an append of 256 kB or more, and resolves once readers see some of it. */
    async beginAppend(path, body) {
      const { length } = await client.status(path);
      const { location } = await ask('POST', 'APPEND', path);
      const request = begin('POST', location, { ...OCTETS, 'content-length': body.length }).on('error', () => {});
      request.write(body.subarray(0, body.length >> 1));
      await until(async () => (await client.read(path)).length > length);
      return {
        finish: () =>
          once(request.end(body.subarray(body.length >> 1)), 'response').then(([reply]) => reply.resume().statusCode),
        drop: () => request.socket.end(),
      };
    },

    /** Every file below a folder, in the order of their names, with the content of those that `filter` passes. */
    async files(folder, filter = () => true, below = '') {
      const { json } = await ask('GET', 'LISTSTATUS', folder + below);
      const found = [];
      for (const { pathSuffix, type } of json.FileStatuses?.FileStatus ?? []) {
        const path = `${below}/${pathSuffix}`;
        if (type === 'DIRECTORY') found.push(...(await client.files(folder, filter, path)));
        else if (filter({ path })) found.push({ path: path.slice(1), bytes: await client.read(folder + path) });
      }
      return found;
    },
    visibleFiles: (folder) => client.files(folder, isVisible),
  };
  return client;
}

const contexts = [];
globalThis.afterAll?.(() => contexts.forEach((context) => context.abort()));

/** An HDFS sink that writes below `folder`. `wrap` may put a fault between it and its store. */
export function hdfsSink(url, folder, options = {}, { wrap, now, env } = {}) {
  const identity = options.delegationToken ? {} : { user: SUPERUSER };
  const path = `${folder}/${options.path ?? '%{service}'}`;
  const config = hdfs.parse({ urls: url.split(','), ...identity, ...options, path });
  const context = testContext({ env });
  contexts.push(context);
  const store = wrap?.(new HdfsStore(context, config), context) ?? new HdfsStore(context, config);
  const sink =
    wrap || now
      ? new RollingSink(context, 'archive', config, { store, now })
      : createHdfsSink(context, 'archive', config);
  return Object.assign(sink, { context, config, store, waitsFor: (reason) => waitsFor(context, reason) });
}

function waitsFor({ health }, reason) {
  return until(() => (expect(health.problems.get('sink archive')).toMatch(reason), true), { timeout: 60_000 });
}

/** Proxies before a NameNode and before the DataNode that it sends writers to. */
export async function hdfsProxies(url) {
  const [nameNode, dataNode] = [await httpFaultProxy(url), await httpFaultProxy(url)];
  nameNode.pass = async (forward, changes) => {
    const reply = await forward(changes);
    if (reply.headers.location) {
      dataNode.target = new URL(reply.headers.location).origin;
      reply.headers.location = reply.headers.location.replace(dataNode.target, dataNode.url);
    }
    return reply;
  };
  nameNode.intercept = (_, forward) => nameNode.pass(forward);
  return { nameNode, dataNode };
}
