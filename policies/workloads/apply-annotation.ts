import type { Problem } from '../util/problem';
import { formatPath } from '../util/path';
import { UNKNOWN } from '../kubernetes/field-reader';
import { MetadataReader } from './metadata-reader';
import type { Workload } from './workload';

/** With the value "off", podfit checks the workload and writes nothing on it. */
export const APPLY_ANNOTATION = 'podfit/apply';

/** Matches podfit/apply with a wrong prefix or a misspelt name. */
const SIMILAR_KEY = /^podfit[\w.-]*[/.-]a\w+$/i;

/**
 * The annotation also counts on the workload itself, where adding it rolls no pod. An edit cannot be taken back, so
 * `false`, `Off` and a value that is not known yet turn edits off too.
 */
export function isApplyOff({ metadata }: Pick<Workload, 'metadata'>): boolean {
  return metadata.some(({ annotations: { [APPLY_ANNOTATION]: value } }) =>
    typeof value === 'string' ? /^(off|false)$/i.test(value) : value === false || value === UNKNOWN,
  );
}

/** YAML reads an unquoted `off` as a boolean, which the API server refuses in an annotation. */
export function findInvalidApplyAnnotations({ metadata }: Workload): readonly Problem[] {
  if (!metadata.some(({ annotations }) => APPLY_ANNOTATION in annotations)) return [];
  const reader = new MetadataReader();
  const format = { example: 'off', restore: (value: unknown) => (value === false ? 'off' : undefined) };
  for (const owner of metadata) reader.read(owner, 'annotations', APPLY_ANNOTATION, format);
  return reader.invalid;
}

/** Finds attempts at the annotation that have no effect, so that podfit would still edit the workload. */
export function findIneffectiveApplyAnnotations(workload: Workload): Problem[] {
  if (isApplyOff(workload)) return [];
  const problems: Problem[] = [];
  for (const owner of workload.metadata) {
    for (const map of ['annotations', 'labels'] as const) {
      for (const key in owner[map]) {
        if (!SIMILAR_KEY.test(key)) continue;
        const path = [...owner.path, map, key];
        const message = `${formatPath(path)} has no effect. Only the annotation ${APPLY_ANNOTATION}: "off" keeps podfit from editing it.`;
        problems.push({ path, message });
      }
    }
  }
  return problems;
}
