// Removes all that the tests put in a cluster. Pods go first, while the CSI driver can still unmount their volumes.
import { attempt, kubectl, TEST_LABEL } from './kubectl.ts';

const own = 'kubernetes.io/metadata.name notin (millrace-system,millrace-csi)';
await kubectl('delete', 'namespace', `--selector=${TEST_LABEL},${own}`);
await attempt('helm', ['uninstall', 'millrace', '-n', 'millrace-system', '--ignore-not-found']);
await kubectl('delete', '--ignore-not-found', '-f', 'deploy/install.yaml');
await kubectl('delete', 'namespace', `--selector=${TEST_LABEL}`);
