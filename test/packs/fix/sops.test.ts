import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { podfit, yaml } from '../../support/cli';
import { container, deployment } from '../../support/pods';
import { scratch } from '../../support/tools';

const web = deployment([container('6/15Gi')]);
const mac = 'ENC[AES256_GCM,data:bWFj,iv:aXY=,tag:dGFn,type:str]';
const sops = { age: [{ recipient: 'age1example' }], lastmodified: '2026-03-01T10:00:00Z', mac, version: '3.10.2' };
const secret = { apiVersion: 'v1', kind: 'Secret', metadata: { name: 'key' }, data: { key: mac }, sops };

test.each([
  ['web.yaml', yaml({ ...web, sops })],
  ['web.json', JSON.stringify({ ...web, sops }, null, '\t')],
  ['stream.yaml', yaml(web, secret)],
  ['list.yaml', yaml({ apiVersion: 'v1', kind: 'List', items: [web], sops: { ...sops, mac_only_encrypted: true } })],
])('fix leaves %s as SOPS wrote it, and gives the edit', async (name, text) => {
  const cwd = scratch({ [name]: text });
  const { status, stderr } = await podfit('fix --write .', { cwd });
  expect([status, readFileSync(join(cwd, name), 'utf8')]).toEqual([0, text]);
  expect(stderr).toMatch(/web is not edited: SOPS .* resource\.cci\.io\/size.*"8\.00_16\.0"/);
});

test('in a pipe only the encrypted documents are left, and a mention of SOPS protects nothing', async () => {
  const other = { ...deployment([container('6/15Gi')], { name: 'other', annotations: { sops: 'mac' } }) };
  const [first, second] = (await podfit('fix -', { input: yaml({ ...web, sops }, other) })).stdout.split('---\n');
  expect([first, second]).toEqual([yaml({ ...web, sops }), expect.stringContaining('8.00_16.0')]);
});
