import { join } from 'node:path';
import { loadSettings } from '../../../packs';
import { configure } from '../../../policies/settings/config';
import { resolveStackSettings } from '../../../policies/settings/stacks';
import { scratch } from '../../support/tools';

test('maps are merged, lists are replaced, and the later entry wins', () => {
  const settings = {
    maxFlavor: { cpu: 4, memoryGiB: 16 },
    exclude: ['a'],
    stacks: {
      'shop/*': { maxFlavor: { cpu: 8 }, exclude: ['b'], enforcement: 'advisory' },
      '*/prod*': { enforcement: 'mandatory', rules: null },
    },
  };
  const forShop = { maxFlavor: { cpu: 8, memoryGiB: 16 }, exclude: ['b'] };
  expect(['shop/prod-eu', 'shop/dev', 'other/dev'].map((stack) => resolveStackSettings(settings, stack))).toEqual([
    { ...forShop, enforcement: 'mandatory' },
    { ...forShop, enforcement: 'advisory' },
    { maxFlavor: { cpu: 4, memoryGiB: 16 }, exclude: ['a'] },
  ]);
});

test("a stack on another platform does not take the first platform's prices", () => {
  const settings = { prices: { cpuHour: 1, memoryGiBHour: 1 }, stacks: { 'shop/aws': { platform: 'fargate' } } };
  const { platform, prices } = configure(resolveStackSettings(settings, 'shop/aws'));
  expect([platform.profile.id, prices]).toEqual(['fargate', undefined]);
});

test.each([
  ['stacks:\n  prod: {}', ':2: The setting stacks.prod must be named PROJECT/STACK'],
  ['stacks:\n  a/b:\n    maxFlavour: {}', ':3: The setting stacks["a/b"].maxFlavour is not a known setting. Did you'],
  ['stacks:\n  a/b:\n    stacks: {}', ':3: The setting stacks["a/b"].stacks cannot differ'],
  ['stacks:\n  a/b: 3', ':2: The setting stacks["a/b"] must be a map.'],
  ['stacks:\n  a/b: []', ':2: The setting stacks["a/b"] must be a map, not a list.'],
  ['stacks:\n  a/b:\n    platform: farget', ':3: The setting stacks["a/b"].platform is "farget"'],
  ['stacks:\n  a/b:\n    clusterObjects: [gone]', ':3: The setting stacks["a/b"].clusterObjects[0] names'],
  ['stacks: [a/b]', ':1: The setting stacks must be a map, not a list.'],
  ['argoPlugins: [helm]', ':1: The setting argoPlugins must be a map, not a list.'],
  ['enforcement: warn', ':1: The setting enforcement is "warn", but must be one of mandatory, advisory.'],
])('%j is an error at its line', (text, message) => {
  expect(() => loadSettings(join(scratch({ 'podfit.yaml': text }), 'podfit.yaml'))).toThrow(message);
});

test("a stack's paths start at the settings file", () => {
  const namespace = { apiVersion: 'v1', kind: 'Namespace', metadata: { name: 'shop' } };
  const folder = scratch({
    'podfit.yaml': { baseline: 'all.json', stacks: { 'a/b': { baseline: 'b.json', clusterObjects: ['b.yaml'] } } },
    'b.yaml': namespace,
  });
  const settings = loadSettings(join(folder, 'podfit.yaml'));
  expect([settings.baseline, resolveStackSettings(settings, 'a/b')]).toEqual([
    join(folder, 'all.json'),
    { baseline: join(folder, 'b.json'), clusterObjects: [namespace] },
  ]);
});
