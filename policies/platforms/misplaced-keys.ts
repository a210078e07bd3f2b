import type { Problem } from '../util/problem';
import { formatPath } from '../util/path';
import { isUnresolved, createFieldProblem } from '../kubernetes/field-reader';
import type { MapName } from '../workloads/metadata-reader';
import { withWorkloadTitle, type Metadata } from '../workloads/workload';
import { createKeyMatcher, type PlatformKeys } from './key-typos';
import type { Placement } from './platform';

/** Where an annotation or a label is, or should be. */
interface KeyLocation {
  readonly owner: Metadata;
  readonly map: MapName;
  readonly key: string;
}

const MAPS: readonly MapName[] = ['annotations', 'labels'];

/** Returns a check for a platform's annotations and labels that are misspelt, or are where the platform does not read them. */
export function createKeyCheck(keys: PlatformKeys, platformName: string): (placement: Placement) => Problem[] {
  const matchKey = createKeyMatcher(keys);

  const checkKey = (found: KeyLocation, template: Metadata): Problem | undefined => {
    const key = matchKey(found.key);
    if (key === undefined) return undefined;
    const expected: KeyLocation = keys.labels.includes(key)
      ? { owner: keys.readsWorkloadLabels ? found.owner : template, map: 'labels', key }
      : { owner: template, map: 'annotations', key };
    // YAML reads `2_4` as 24 and `off` as false, so what was typed is lost. Such a value must be moved by hand.
    const value = readValue(found);
    const isMovable = typeof value === 'string' || (typeof value === 'boolean' && !keys.wordValued?.includes(key));
    return reportMisplaced(found, expected, isMovable ? String(value) : undefined, platformName);
  };

  return (placement) => {
    if (placement.skip === 'daemon-set' || placement.skip === 'labelled-off') return [];
    const { metadata } = placement.workload;
    const problems: Problem[] = [];
    for (const owner of metadata) {
      for (const map of MAPS) {
        for (const key of Object.keys(owner[map])) {
          const problem = checkKey({ owner, map, key }, metadata[0]);
          if (problem) problems.push(withWorkloadTitle(placement, problem));
        }
      }
    }
    return problems;
  };
}

/** `text` is the value to write at the expected location. Without it, the suggestion has no edits. */
function reportMisplaced(
  found: KeyLocation,
  expected: KeyLocation,
  text: string | undefined,
  platformName: string,
): Problem | undefined {
  const [value, inForce] = [readValue(found), readValue(expected)];
  const isMisspelt = found.key !== expected.key;
  // Tools such as Kustomize copy a key to both places. A value that is filled in later may be such a copy.
  const mayBeCopy =
    inForce !== undefined && (Object.is(inForce, value) || inForce === text || [value, inForce].some(isUnresolved));
  if (value === undefined || (mayBeCopy && !isMisspelt)) return undefined;

  const path = [...found.owner.path, found.map, found.key];
  const expectedPath = [...expected.owner.path, expected.map, expected.key];
  const complaint = isMisspelt ? `is not a key that ${platformName} reads.` : 'has no effect there.';
  if (inForce != null && inForce !== text) {
    // Moving the key would replace the value that the pod runs with.
    const conflict = `What counts is ${formatPath(expectedPath)}, which has another value.`;
    return createFieldProblem(path, `${complaint} ${conflict}`, [
      { text: 'remove it', edits: [{ path, value: null }] },
    ]);
  }
  const isInRightMap = found.owner === expected.owner && found.map === expected.map;
  const steps = [
    isMisspelt ? `rename it to ${expected.key}` : [],
    isInRightMap ? [] : `move it to ${formatPath(expectedPath.slice(0, -1))}`,
  ];
  const edits =
    text === undefined
      ? []
      : [
          { path, value: null },
          { path: expectedPath, value: text },
        ];
  return createFieldProblem(path, complaint, [{ text: steps.flat().join(' and '), edits }]);
}

function readValue({ owner, map, key }: KeyLocation): unknown {
  return owner[map][key];
}
