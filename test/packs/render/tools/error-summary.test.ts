import { summarizeToolError, findSecrets } from '../../../../packs/render/tools/error-summary';

test("Kustomize's preamble is removed even if a secret is one of its words", () => {
  const stderr =
    "Error: accumulating resources: accumulation err='accumulating resources from './a': 'a' must resolve to a file': " +
    "recursed merging from path 'a': may not add resource";
  expect(summarizeToolError(stderr, findSecrets('key: file'))).toBe('may not add resource');
});
