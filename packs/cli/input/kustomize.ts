import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError } from '../../../policies/input-error';
import { peek, peekText } from '../../../policies/kubernetes/field-reader';
import { shellWord } from '../../../policies/text/shell';
import { foldersAbove, type Folder } from './ancestors';
import { readDocuments } from './documents';
import { readSource, type Source } from './sources';

const NAMES = ['kustomization.yaml', 'kustomization.yml', 'Kustomization'];
const PATCH_LISTS = ['patches', 'patchesStrategicMerge', 'patchesJson6902'];
const BEARS_ON_SIZE = /resources|[cC]ontainers|cci\.io/;

/** For each file that only Kustomize can make sense of, by its absolute path: why it is not sized. */
export function findPatches(sources: readonly Source[]): Map<string, string> {
  const reasons = new Map<string, string>();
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

function addPatches(folder: Folder, name: string, reasons: Map<string, string>): void {
  const path = join(folder.path, name);
  const command = `Check the result with: kubectl kustomize ${shellWord(folder.name)} | podfit check -`;
  const kustomization = readKustomization({ name, path, isNamed: false });
  for (const patch of PATCH_LISTS.flatMap((key) => peek(kustomization, key))) {
    const text = typeof patch === 'string' ? patch : (peekText(patch, 'path') ?? peekText(patch, 'patch'));
    if (text === undefined) continue;
    const isInline = text.includes('\n') || peekText(patch, 'patch') === text;
    if (!isInline) reasons.set(resolve(folder.path, text), `it is a Kustomize patch, not a whole pod. ${command}`);
    else if (BEARS_ON_SIZE.test(text)) reasons.set(path, `it holds a patch that can change a pod's size. ${command}`);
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
