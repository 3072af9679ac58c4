// Renders deploy/install.yaml from the chart. It needs helm on the PATH.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';

const PREAMBLE = `# Made by \`npm run render\` from charts/millrace with its default values. See docs/install.md.
apiVersion: v1
kind: Namespace
metadata:
  name: millrace-system
  labels:
    pod-security.kubernetes.io/enforce: restricted
`;

const helm = ['template', 'millrace', 'charts/millrace', '--namespace=millrace-system', '--kube-version=1.33.0'];
const manifests = execFileSync('helm', [...helm, '--include-crds'], { encoding: 'utf8' });
writeFileSync('deploy/install.yaml', PREAMBLE + manifests.replace(/^ *\n/gm, ''));
