import type { Note, WayOut } from '../../util/note';
import type { Path } from '../../util/path';
import { writeQuoted, describeType, FieldReader, noteAbout, UNKNOWN } from '../../kubernetes/field-reader';
import { placeholderIn } from '../../kubernetes/placeholder';
import type { Container } from '../../kubernetes/pod';
import { readContainers } from '../../kubernetes/read-pod';
import type { Metadata } from '../../workloads/workload';
import type { MapName } from '../marker-reader';
import { PINNED } from '../pin';
import { BURST_LABELS, MEMORY_BURST, MEMORY_RESERVATION, OPT_IN, PIN, POD_SIDECARS, SIZE } from './keys';

/** What a pod's annotations and labels tell CCI. */
export interface Markers {
  readonly pin: string | undefined;
  /** What podfit wrote earlier. */
  readonly pinned: string | undefined;
  readonly size: string | undefined;
  readonly hasOptIn: boolean;
  readonly reservesMemory: boolean;
  readonly injected: readonly Container[];
  /** The scheduling label. */
  readonly burst: { readonly value: string; readonly path: Path } | undefined;
  /** The annotation or label that turns a service mesh's injection on. */
  readonly mesh: string | undefined;
  /** Values that cannot be read. */
  readonly invalid: readonly Note[];
}

interface Reading {
  readonly reader: FieldReader;
  readonly invalid: Note[];
}

const MESH_SWITCHES: readonly (readonly [string, readonly string[]])[] = [
  ['sidecar.istio.io/inject', ['true']],
  ['linkerd.io/inject', ['enabled', 'ingress']],
  ['consul.hashicorp.com/connect-inject', ['true']],
  ['kuma.io/sidecar-injection', ['enabled', 'true']],
];
const MESH_REVISION = 'istio.io/rev';

/** `metadata` runs from the pod outward to the workload. Annotations count on the first alone. */
export function readMarkers(metadata: readonly [Metadata, ...Metadata[]], reader: FieldReader): Markers {
  const [pod] = metadata;
  const reading: Reading = { reader, invalid: [] };
  let burst: Markers['burst'];
  for (const owner of metadata) {
    for (const key of BURST_LABELS) {
      const value = read(owner, 'labels', key, reading);
      if (value !== undefined) burst ??= { value, path: [...owner.path, 'labels', key] };
    }
  }
  // It has no effect on the flavor, but a bad value is still a fault.
  const burstSize = pod.annotations[MEMORY_BURST];
  if (burstSize !== UNKNOWN && placeholderIn(burstSize) === undefined) readSwitch(pod, MEMORY_BURST, reading);
  const sidecars = read(pod, 'annotations', POD_SIDECARS, reading);
  return {
    pin: read(pod, 'annotations', PIN, reading),
    pinned: read(pod, 'annotations', PINNED, reading),
    size: read(pod, 'annotations', SIZE, reading),
    hasOptIn: readSwitch(pod, OPT_IN, reading),
    reservesMemory: readSwitch(pod, MEMORY_RESERVATION, reading),
    injected: sidecars === undefined ? [] : readInjected(sidecars, pod.path, reading),
    burst,
    mesh: findMeshMarker(pod),
    invalid: reading.invalid,
  };
}

function read(owner: Metadata, map: MapName, key: string, { reader, invalid }: Reading): string | undefined {
  const value = (map === 'labels' ? owner.labels : owner.annotations)[key];
  if (value === undefined) return undefined;
  const path = [...owner.path, map, key];
  // An added container's arguments may well hold a $(VARIABLE), and the size annotation is only a record.
  if (key !== POD_SIDECARS && key !== SIZE && reader.defers(value, path)) return undefined;
  if (typeof value === 'string') return value;
  if (value === UNKNOWN) reader.unknowns.push(path);
  else invalid.push(noteAbout(path, `is ${describeType(value)}, but must be a string.`, [quoteIt(path, value)]));
  return undefined;
}

function readSwitch(pod: Metadata, key: string, reading: Reading): boolean {
  const value = read(pod, 'annotations', key, reading);
  if (value === undefined || value === 'false' || value === 'true') return value === 'true';
  const path = [...pod.path, 'annotations', key];
  const meant = /^(true|yes|y|on|1|enabled?)$/i.test(value.trim()) ? 'true' : 'false';
  const complaint = `is ${reading.reader.quote(value)}, but must be "true" or "false".`;
  reading.invalid.push(noteAbout(path, complaint, [writeQuoted(path, meant)]));
  return false;
}

/** YAML reads an unquoted `true`, `off` or `2_4` as a boolean or a number. */
function quoteIt(path: Path, value: unknown): WayOut {
  const key = String(path.at(-1));
  if (typeof value === 'boolean') {
    if (BURST_LABELS.includes(key) && !value) return writeQuoted(path, 'off');
    if ([OPT_IN, MEMORY_RESERVATION, MEMORY_BURST].includes(key)) return writeQuoted(path, String(value));
  }
  const sample = key === PIN ? ' like "2.00_4.0"' : '';
  return { text: `write it in quotes${sample} or remove it`, edits: [{ path, value: null }] };
}

function readInjected(json: string, metadataPath: Path, { reader, invalid }: Reading): Container[] {
  const path = [...metadataPath, 'annotations', POD_SIDECARS];
  const inner = new FieldReader(reader.quote);
  let containers: Container[] = [];
  try {
    containers = readContainers(inner.requiredMap(JSON.parse(json), path) ?? {}, path, inner, true);
  } catch {
    // The parser's own message quotes the text, which may hold a secret.
    if (!inner.defers(json, path))
      inner.problem(path, 'is not valid JSON, so the containers that it adds cannot be counted.');
  }
  for (const problem of inner.problems) (problem.path?.includes('resources') ? reader.problems : invalid).push(problem);
  for (const { path: at, text } of inner.placeholders) reader.defers(text, at);
  return containers;
}

function findMeshMarker({ annotations, labels }: Metadata): string | undefined {
  for (const [key, values] of MESH_SWITCHES) {
    const value = labels[key] ?? annotations[key];
    if (value === UNKNOWN || (typeof value === 'string' && values.includes(value))) return key;
  }
  return labels[MESH_REVISION] !== undefined && labels['sidecar.istio.io/inject'] !== 'false'
    ? MESH_REVISION
    : undefined;
}
