import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ConnectionOptions } from 'node:tls';
import { ENV, SECRETS_FOLDER } from '../../crds/pod-contract.ts';
import type { SecretRef, TlsOptions } from '../../crds/schema/secret.ts';
import { ConfigError, reasonOf } from './errors.ts';

/** Resolves references. Read at each new connection or request, and a rotated Secret takes effect by itself. */
export class Secrets {
  readonly #env: NodeJS.ProcessEnv;

  constructor(env: NodeJS.ProcessEnv) {
    this.#env = env;
  }

  /** The value, less the line end that editors add to files. */
  read({ secretKeyRef, env, file = '' }: SecretRef): string {
    if (env !== undefined) {
      const value = this.#env[env];
      if (value === undefined) throw new ConfigError(`the environment variable ${env} is not set`);
      return value;
    }
    const folder = this.#env[ENV.secrets] ?? SECRETS_FOLDER;
    try {
      const path = secretKeyRef ? join(folder, secretKeyRef.name, secretKeyRef.key) : file;
      return readFileSync(path, 'utf8').replace(/\r?\n$/, '');
    } catch (error) {
      const what = secretKeyRef ? `key ${secretKeyRef.key} of the Secret ${secretKeyRef.name}` : 'a secret file';
      throw new ConfigError(`cannot read ${what}: ${reasonOf(error)}`);
    }
  }

  /** The value of each reference within a part of a pipeline. Throws for the first that cannot be read. */
  readAll(config: unknown): string[] {
    if (typeof config !== 'object' || config === null) return [];
    const { secretKeyRef, env, file } = config as Record<string, unknown>;
    const isReference =
      Object.keys(config).length === 1 && (secretKeyRef !== undefined || typeof (env ?? file) === 'string');
    return isReference ? [this.read(config)] : Object.values(config).flatMap((value) => this.readAll(value));
  }

  /** Options for `node:tls` and `node:https`. */
  tls({ ca, cert, key, serverName, insecureSkipVerify }: TlsOptions = {}): ConnectionOptions {
    return {
      ...(ca && { ca: this.read(ca) }),
      ...(cert && key && { cert: this.read(cert), key: this.read(key) }),
      ...(serverName && { servername: serverName }),
      rejectUnauthorized: insecureSkipVerify !== true,
    };
  }
}
