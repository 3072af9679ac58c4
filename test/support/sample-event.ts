/** The event numbered `sequence` of a stream, with its keys in the order that sources write. */
export function sampleEvent(sequence, options = {}) {
  const { stream = 'a', time = '2026-01-02T03:04:05.123456789Z', service = 'shop', labels, millrace } = options;
  const id = stream.padStart(16, '0');
  return {
    '@timestamp': time,
    event: { id: `${id}-${sequence * 100}-00000000`, sequence },
    millrace: { v: 1, stream: id, position: (sequence + 1) * 100, ...millrace },
    log: { offset: sequence * 100, file: { path: '/var/log/app/access.log' } },
    stream: 'stdout',
    service: { name: service },
    host: { name: 'node-1' },
    kubernetes: { namespace: 'retail', pod: { name: 'shop-x2x4z' }, container: { name: 'app' } },
    labels,
    message: millrace?.end ? undefined : (options.message ?? `${stream} ${sequence}`),
  };
}
