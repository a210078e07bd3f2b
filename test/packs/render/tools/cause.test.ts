import { causeIn, secretsIn } from '../../../../packs/render/tools/cause';

test("Kustomize's preamble is removed even if a secret is one of its words", () => {
  const stderr =
    "Error: accumulating resources: accumulation err='accumulating resources from './a': 'a' must resolve to a file': " +
    "recursed merging from path 'a': may not add resource";
  expect(causeIn(stderr, secretsIn('key: file'))).toBe('may not add resource');
});
