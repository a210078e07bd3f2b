import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError } from '../../../policies/input-error';
import { peek, peekText } from '../../../policies/kubernetes/field-reader';
import { PATCH_OF_SIZE } from '../../../policies/objects';
import { shellWord } from '../../../policies/text/shell';
import { foldersAbove, type Folder } from './ancestors';
import { readDocuments } from './documents';
import { readSource, type Source } from './sources';

const NAMES = ['kustomization.yaml', 'kustomization.yml', 'Kustomization'];
const PATCH_LISTS = ['patches', 'patchesStrategicMerge', 'patchesJson6902'];
const CHART_LISTS = ['helmCharts', 'helmChartInflationGenerator'];

/** Why a file is not sized, or why its pods are not counted. */
type Reason = { readonly unrendered: string } | { readonly recounts: string };

/** For each file that only Kustomize can make sense of, by its absolute path. */
export function findPatches(sources: readonly Source[]): Map<string, Reason> {
  const reasons = new Map<string, Reason>();
  const searched = new Set<string>();
  for (const source of sources) {
    for (const folder of foldersAbove(source)) {
      if (searched.has(folder.path)) break;
      searched.add(folder.path);
      const name = NAMES.find((candidate) => existsSync(join(folder.path, candidate)));
      if (name !== undefined) addPatches(folder, name, reasons);
    }
  }
  return reasons;
}

function addPatches(folder: Folder, name: string, reasons: Map<string, Reason>): void {
  const path = join(folder.path, name);
  const checkWith = (tool: string): string =>
    `Check the result with: ${tool} ${shellWord(folder.name)} | podfit check -`;
  const command = checkWith('kubectl kustomize');
  const kustomization = readKustomization({ name, path, isNamed: false });
  const lists = (key: string): boolean => [peek(kustomization, key)].flat()[0] != null;
  const inline: string[] = [];
  for (const patch of PATCH_LISTS.flatMap((key) => peek(kustomization, key))) {
    const text = typeof patch === 'string' ? patch : (peekText(patch, 'path') ?? peekText(patch, 'patch'));
    if (text === undefined) continue;
    const isInline = text.includes('\n') || peekText(patch, 'patch') === text;
    if (isInline) inline.push(text);
    else
      reasons.set(resolve(folder.path, text), { unrendered: `it is a Kustomize patch, not a whole pod. ${command}` });
  }
  if (CHART_LISTS.some(lists)) {
    const withHelm = checkWith('kubectl kustomize --enable-helm');
    reasons.set(path, { unrendered: `Helm renders the pods of its charts out of sight. ${withHelm}` });
  } else if (inline.some((text) => PATCH_OF_SIZE.test(text))) {
    reasons.set(path, { unrendered: `it holds a patch that can change a pod's size. ${command}` });
  } else if (lists('replicas') || inline.some((text) => /replicas/i.test(text))) {
    reasons.set(path, { recounts: `it changes numbers of replicas, which the budget cannot see. ${command}` });
  }
}

/** A kustomization that cannot be read is reported when it is itself checked. */
function readKustomization(source: Source): unknown {
  try {
    const [first] = readDocuments(readSource(source).text);
    return first instanceof InputError ? undefined : first?.value;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
