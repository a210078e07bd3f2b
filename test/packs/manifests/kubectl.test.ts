import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import fc from 'fast-check';
import { readDocuments } from '../../../packs/manifests/documents';
import { InputError } from '../../../policies/util/input-error';
import { deepCopy } from '../../../policies/util/json';
import { findTool } from '../../../scripts/engine';
import { oddManifests } from '../../support/odd-yaml';
import { describeWithKubectl, scratch } from '../../support/tools';

/** The objects that kubectl takes from a file each, by name. It goes on after a file that it refuses. */
function readByKubectl(texts) {
  const cwd = scratch({ ...Object.fromEntries(texts.map((text, index) => [`${index}.yaml`, text])), empty: '' });
  const { stdout, stderr } = spawnSync(findTool('kubectl'), 'label --local -f . a=b -o json'.split(' '), {
    cwd,
    env: { HOME: cwd, KUBECONFIG: join(cwd, 'empty') },
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  const objects = stdout.match(/^\{$[^]*?^\}$/gm).map((text) => JSON.parse(text));
  const refused = new Set(stderr.match(/\d+(?=\.yaml)/g).map((index) => `case-${index}`));
  for (const { metadata } of objects) delete metadata.labels;
  return new Map(
    objects.flatMap((object) => (refused.has(object.metadata.name) ? [] : [[object.metadata.name, object]])),
  );
}

describeWithKubectl('on odd and broken YAML', () => {
  // KUBECTL_ROUNDS=50 makes a broad comparison of it.
  const seeds = Array.from({ length: Number(process.env.KUBECTL_ROUNDS ?? 1) }, (_, index) => index + 1);

  test.each(seeds)('whatever kubectl takes is read to the same value, with seed %i', (seed) => {
    const texts = fc.sample(oddManifests, { seed, numRuns: 1000 }).map((write, index) => write(`case-${index}`));
    const taken = readByKubectl(texts);
    let refusedByBoth = 0;
    for (const [index, text] of texts.entries()) {
      const expected = taken.get(`case-${index}`);
      const [first, ...others] = readDocuments(text);
      const fault = [first, ...others].find((each) => each instanceof InputError);
      if (expected) expect([text, fault?.message ?? deepCopy(first.value)]).toEqual([text, expected]);
      else if (fault) refusedByBoth++;
    }
    expect(taken.size).toBeGreaterThan(300);
    // podfit also takes some YAML 1.2 that kubectl does not, such as a tab in an empty line.
    expect(refusedByBoth / (texts.length - taken.size)).toBeGreaterThan(0.75);
  });
});
