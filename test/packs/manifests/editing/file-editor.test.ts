import { FileEditor } from '../../../../packs/manifests/editing/file-editor';
import { applySplices } from '../../../../packs/manifests/editing/splices';
import { readDocuments } from '../../../../packs/manifests/documents';

const text = '\ufeffa: é\r\n---\r\nitems:\r\n- limits: { cpu: 100m }\r\n- limits:\r\n    cpu: 1\r\n';
const [first, list] = readDocuments(text);
const setting = (item, key, value) => [{ path: ['items', item, 'limits', key], value }];

function spliceEach(editor, document, groups) {
  const requests = groups.map((edits) => ({ edits }));
  const outcomes = editor.editSeparately(document, requests);
  return requests.map((request) => outcomes.get(request));
}

test('each fix that is offered alone has its own splices, with their lines and columns in the file', () => {
  const editor = new FileEditor(text);
  const outcomes = spliceEach(editor, list, [
    setting(0, 'cpu', '2'),
    setting(0, 'cpu', '3'),
    setting(1, 'memory', '1Gi'),
  ]);
  expect(outcomes.map((splices) => applySplices(text, splices))).toEqual([
    text.replace('100m', '2'),
    text.replace('100m', '3'),
    `${text}    memory: 1Gi\r\n`,
  ]);
  const [head] = spliceEach(editor, first, [[{ path: ['a'], value: 'b' }]]);
  expect([head, ...outcomes.slice(1)].map(([splice]) => Object.values(editor.toRegion(splice)))).toEqual([
    [1, 4, 1, 5],
    [4, 18, 4, 22],
    [6, 11, 6, 11],
  ]);
});

test('no fix is offered in a file that SOPS has encrypted', () => {
  const editor = new FileEditor(`${text}---\nsops: { mac: x }\n`);
  expect(spliceEach(editor, list, [setting(0, 'cpu', '2')])).toEqual([expect.stringContaining('SOPS')]);
});
