import type { ServiceDefinition } from '@grpc/grpc-js';
import protobuf from 'protobufjs';

// The fields that this driver uses of CSI 1 and of the kubelet's plug-in registration. Others are skipped on reading.
const { root } = protobuf.parse(`
  syntax = "proto3";
  message Empty {}
  message Registration { string type = 1; string name = 2; string endpoint = 3; repeated string supported_versions = 4; }
  message RegistrationStatus { bool plugin_registered = 1; string error = 2; }
  message PluginInfo { string name = 1; string vendor_version = 2; }
  message NodeInfo { string node_id = 1; }
  message Publish { string target_path = 4; bool readonly = 6; map<string, string> volume_context = 8; }
  message Unpublish { string target_path = 2; }
`);

const METHODS = {
  GetInfo: ['pluginregistration.Registration', 'Empty', 'Registration'],
  NotifyRegistrationStatus: ['pluginregistration.Registration', 'RegistrationStatus', 'Empty'],
  GetPluginInfo: ['csi.v1.Identity', 'Empty', 'PluginInfo'],
  GetPluginCapabilities: ['csi.v1.Identity', 'Empty', 'Empty'],
  Probe: ['csi.v1.Identity', 'Empty', 'Empty'],
  NodeGetInfo: ['csi.v1.Node', 'Empty', 'NodeInfo'],
  NodeGetCapabilities: ['csi.v1.Node', 'Empty', 'Empty'],
  NodePublishVolume: ['csi.v1.Node', 'Publish', 'Empty'],
  NodeUnpublishVolume: ['csi.v1.Node', 'Unpublish', 'Empty'],
} as const;

export type Method = keyof typeof METHODS;

function codec(name: string): { write: (value: object) => Buffer; read: (bytes: Buffer) => object } {
  const type = root.lookupType(name);
  return { write: (value) => Buffer.from(type.encode(value).finish()), read: (bytes) => type.decode(bytes) };
}

/** All three services, for one socket: the kubelet then needs no registrar container. */
export const DRIVER: ServiceDefinition = Object.fromEntries(
  Object.entries(METHODS).map(([method, [service, request, response]]) => [
    method,
    {
      path: `/${service}/${method}`,
      requestStream: false,
      responseStream: false,
      requestSerialize: codec(request).write,
      requestDeserialize: codec(request).read,
      responseSerialize: codec(response).write,
      responseDeserialize: codec(response).read,
    },
  ]),
);
