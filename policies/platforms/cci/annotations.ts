import { findInjectionKey } from '../../admission/injectors/unknown-sidecars';
import type { Problem } from '../../util/problem';
import type { Path } from '../../util/path';
import { FieldReader, isUnresolved, suggestQuoting } from '../../kubernetes/field-reader';
import type { Container } from '../../kubernetes/pod';
import { readContainers } from '../../kubernetes/read-pod';
import type { MetadataReader, ValueFormat } from '../../workloads/metadata-reader';
import type { Metadata } from '../../workloads/workload';
import { createPinFormat, PINNED } from '../pin';
import { BURST_LABELS, MEMORY_BURST, MEMORY_RESERVATION, OPT_IN, PIN, PIN_FORM, POD_SIDECARS, SIZE } from './keys';

/** What a pod's annotations and labels tell CCI. Custom rules receive this record, so its fields must not change. */
export interface CciAnnotations {
  readonly pin: string | undefined;
  /** The copy of the pin that shows that podfit wrote it. */
  readonly pinned: string | undefined;
  readonly size: string | undefined;
  readonly hasOptIn: boolean;
  readonly reservesMemory: boolean;
  readonly injected: readonly Container[];
  /** The label that schedules the pod to CCI. */
  readonly burst: { readonly value: string; readonly path: Path } | undefined;
  /** The key of the annotation or label that asks for a sidecar, such as a service mesh's. */
  readonly mesh: string | undefined;
  /** The problems with values that cannot be read. */
  readonly invalid: readonly Problem[];
}

const PIN_FORMAT = createPinFormat(PIN_FORM);
/** The size annotation is only a record, so a placeholder in it does not stop the sizing. */
const SIZE_FORMAT: ValueFormat = { ...PIN_FORMAT, allowsPlaceholders: true };
/** The arguments of an added container may well contain a $(VARIABLE). */
const SIDECARS_FORMAT: ValueFormat = { restore: () => undefined, allowsPlaceholders: true };
/** YAML reads an unquoted `off` as false. */
const BURST_FORMAT: ValueFormat = { restore: (value) => (value === false ? 'off' : undefined) };
const BOOLEAN_FORMAT: ValueFormat = { restore: (value) => (typeof value === 'boolean' ? String(value) : undefined) };

/**
 * `metadata` goes from the pod outward to the workload. Labels count on all of them, and annotations only on the pod.
 */
export function readCciAnnotations(
  metadata: readonly [Metadata, ...Metadata[]],
  reader: MetadataReader,
): CciAnnotations {
  const [pod] = metadata;
  let burst: CciAnnotations['burst'];
  for (const owner of metadata) {
    for (const key of BURST_LABELS) {
      const value = reader.read(owner, 'labels', key, BURST_FORMAT);
      if (value !== undefined) burst ??= { value, path: [...owner.path, 'labels', key] };
    }
  }
  // This annotation has no effect on the flavor, so an unknown value does not matter. A bad one is still an error.
  if (!isUnresolved(pod.annotations[MEMORY_BURST])) readBoolean(pod, MEMORY_BURST, reader);
  const sidecars = reader.read(pod, 'annotations', POD_SIDECARS, SIDECARS_FORMAT);
  return {
    pin: reader.read(pod, 'annotations', PIN, PIN_FORMAT),
    pinned: reader.read(pod, 'annotations', PINNED, PIN_FORMAT),
    size: reader.read(pod, 'annotations', SIZE, SIZE_FORMAT),
    hasOptIn: readBoolean(pod, OPT_IN, reader),
    reservesMemory: readBoolean(pod, MEMORY_RESERVATION, reader),
    injected: sidecars === undefined ? [] : readInjected(sidecars, pod.path, reader),
    burst,
    mesh: findInjectionKey(pod),
    invalid: reader.invalid,
  };
}

function readBoolean(pod: Metadata, key: string, reader: MetadataReader): boolean {
  const value = reader.read(pod, 'annotations', key, BOOLEAN_FORMAT);
  if (value === undefined || value === 'false' || value === 'true') return value === 'true';
  const path = [...pod.path, 'annotations', key];
  const meant = /^(true|yes|y|on|1|enabled?)$/i.test(value.trim()) ? 'true' : 'false';
  reader.refuse(path, `is ${reader.quote(value)}, but must be "true" or "false".`, suggestQuoting(path, meant));
  return false;
}

function readInjected(json: string, metadataPath: Path, reader: MetadataReader): Container[] {
  const path = [...metadataPath, 'annotations', POD_SIDECARS];
  const inner = new FieldReader(reader.quote);
  let containers: Container[] = [];
  try {
    containers = readContainers(inner.requiredMap(JSON.parse(json), path) ?? {}, path, inner, true);
  } catch {
    // The parser's own message is not shown, because it quotes the text, which may contain a secret.
    if (!inner.recordPlaceholder(json, path))
      inner.problem(path, 'is not valid JSON, so the containers that it adds cannot be counted.');
  }
  for (const problem of inner.problems)
    (problem.path?.includes('resources') ? reader.problems : reader.invalid).push(problem);
  for (const { path: at, text } of inner.placeholders) reader.recordPlaceholder(text, at);
  return containers;
}
