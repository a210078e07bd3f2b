import { causeIn, secretsIn } from '../../../../packs/render/tools/cause';

test("a secret that is one of Kustomize's own words does not keep its preamble in the cause", () => {
  const stderr =
    "Error: accumulating resources: accumulation err='accumulating resources from './a': 'a' must resolve to a file': " +
    "recursed merging from path 'a': may not add resource";
  expect(causeIn(stderr, secretsIn('key: file'))).toBe('may not add resource');
});
