import type { Edit } from '../../policies/util/edit';
import { formatPath, type Path } from '../../policies/util/path';
import { printable } from '../../policies/util/printable';
import { joinSuggestions } from '../../policies/util/problem';
import { LIST_NAMES, type Container } from '../../policies/kubernetes/pod';
import { isResource, MIB, ONE, RESOURCES, type Quantity } from '../../policies/kubernetes/quantity';
import type { Finding, FindingSuggestion } from '../../policies/rules/finding';
import { applyEditsToWorkload } from '../../policies/workloads/edited';
import type { Workload } from '../../policies/workloads/workload';

/** cdk8s-plus puts this label on every pod that it builds. */
const PLUS_LABEL = 'cdk8s.io/metadata.addr';
const METADATA_METHODS = { annotations: 'addAnnotation', labels: 'addLabel' };

/** The user of a cdk8s-plus construct writes no YAML, so each suggestion gets the code that makes its edits. */
export function withPlusAdvice<Given extends Finding>(finding: Given, workload: Workload): Given {
  const { waysOut: before, message } = finding;
  if (before === undefined || !(PLUS_LABEL in workload.metadata[0].labels)) return finding;
  const after = before.map((suggestion) => ({ ...suggestion, message: describeSuggestion(suggestion, workload) }));
  const join = (list: readonly FindingSuggestion[]): string => joinSuggestions(list.map((each) => each.message));
  return { ...finding, message: message.replace(join(before), () => join(after)), waysOut: after };
}

/** Keeps the text as it is if cdk8s-plus has no call for one of the edits. */
function describeSuggestion({ message, edits }: FindingSuggestion, workload: Workload): string {
  const [{ path: metadataPath }] = workload.metadata;
  const containers = applyEditsToWorkload(workload, edits).pod?.containers ?? [];
  const calls = edits.map((edit) => {
    const container = containers.find(({ path }) => isQuantityEdit(edit, path));
    return container ? formatResources(container) : formatMetadataCall(edit, metadataPath);
  });
  if (calls.length === 0 || calls.includes(undefined)) return message;
  const text = Object.keys(METADATA_METHODS).reduce(
    (rest, map) => rest.replace(` to ${formatPath([...metadataPath, map])}`, ''),
    message,
  );
  return printable(`${text}. In cdk8s-plus: ${[...new Set(calls)].join(', and ')}`);
}

function getPathBelow(root: Path, { path }: Edit): Path {
  return root.every((step, depth) => path[depth] === step) ? path.slice(root.length) : [];
}

function isQuantityEdit(edit: Edit, container: Path): boolean {
  return isResource(String(getPathBelow([...container, 'resources'], edit)[1]));
}

function formatMetadataCall(edit: Edit, metadata: Path): string | undefined {
  const [map, key] = getPathBelow(metadata, edit);
  if ((map !== 'annotations' && map !== 'labels') || edit.value === null) return undefined;
  return `podMetadata.${METADATA_METHODS[map]}(${JSON.stringify(key)}, ${JSON.stringify(edit.value)})`;
}

/** Gives all of the container's CPU and memory, because cdk8s-plus drops its defaults once `resources` is set. */
function formatResources(container: Container): string | undefined {
  const memory = LIST_NAMES.map((list) => container[list].get('memory') ?? 0n);
  // cdk8s-plus writes memory in whole mebibytes.
  if (memory.some((amount) => amount % MIB !== 0n)) return undefined;
  const entries = RESOURCES.flatMap((resource) => {
    const bounds = LIST_NAMES.flatMap((list) => {
      const amount = container[list].get(resource);
      return amount === undefined
        ? []
        : `${list.slice(0, -1)}: ${resource === 'cpu' ? formatCpu(amount) : formatMemory(amount)}`;
    });
    return bounds.length === 0 ? [] : `${resource}: { ${bounds.join(', ')} }`;
  });
  return `resources: { ${entries.join(', ')} } on ${container.name}`;
}

function formatCpu(amount: Quantity): string {
  return amount % ONE === 0n ? `Cpu.units(${String(amount / ONE)})` : `Cpu.millis(${String(amount)})`;
}

function formatMemory(amount: Quantity): string {
  const mebibytes = Number(amount / MIB);
  return mebibytes % 1024 === 0 ? `Size.gibibytes(${mebibytes / 1024})` : `Size.mebibytes(${mebibytes})`;
}
