import { hasStatus, type Client } from '../kube/client.ts';
import { pathOf, typeOf, type Kind } from '../kube/resources.ts';
import { digest, MANAGER } from '../names.ts';

interface Subject {
  kind: Kind;
  namespace: string;
  name: string;
  uid: string;
}

/** Records a warning Event. Its name follows from its content, so a new leader does not say it again. */
export async function warn(client: Client, subject: Subject, reason: string, message: string): Promise<void> {
  const { kind, namespace, name, uid } = subject;
  const now = new Date().toISOString();
  const body = {
    ...typeOf('Event'),
    metadata: { name: `${name.slice(0, 200).replace(/[-.]+$/, '')}.${digest([uid, reason, message])}` },
    involvedObject: { ...typeOf(kind), namespace, name, uid },
    type: 'Warning',
    reason,
    message: message.slice(0, 1024),
    source: { component: MANAGER },
    firstTimestamp: now,
    lastTimestamp: now,
    count: 1,
  };
  try {
    await client.call('POST', pathOf('Event', namespace), { body });
  } catch (error) {
    // 403 is a namespace that is being deleted.
    if (!hasStatus(error, 409) && !hasStatus(error, 403)) throw error;
  }
}
