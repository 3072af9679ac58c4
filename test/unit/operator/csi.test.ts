import { logFolderFor, Refusal } from '../../../operator/csi/volumes.ts';

const folders = { kubelet: '/kubelet' };
const target = (uid, root = '/kubelet') => `${root}/pods/${uid}/volumes/kubernetes.io~csi/logs/mount`;
const folderFor = (targetPath, volumeContext, readonly = true) =>
  logFolderFor({ targetPath, volumeContext, readonly }, folders);

function context(claims) {
  const pod = { namespace: 'shop', name: 'web', uid: 'aa-11', ...claims };
  return Object.fromEntries(Object.entries(pod).map(([key, value]) => [`csi.storage.k8s.io/pod.${key}`, value]));
}

test('a pod gets the folder that bears its UID', () => {
  expect(folderFor(target('aa-11'), context())).toBe('shop_web_aa-11');
});

test('a request to write is refused', () => {
  expect(() => folderFor(target('aa-11'), context(), false)).toThrow(/readOnly: true/);
});

test.each([
  ["another pod's UID", target('aa-11'), context({ uid: 'bb-22' })],
  ['a name that climbs', target('aa-11'), context({ name: 'x/../../etc' })],
  ['no word of the pod', target('aa-11'), {}],
  ["a target outside the kubelet's folder", target('aa-11', '/etc'), context()],
  ['a target that climbs', target('aa-11', '/x/../kubelet'), context()],
])('a request with %s is refused', (_, path, attributes) => {
  expect(() => folderFor(path, attributes)).toThrow(Refusal);
});
