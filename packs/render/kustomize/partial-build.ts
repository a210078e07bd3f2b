/**
 * Lets a build go on without a base that podfit may not fetch. Kustomize stops at a patch whose object is missing, so
 * podfit removes the entry that the error names and builds again. Kustomize thus decides what belongs to the base.
 *
 * For example, addon/ lists a remote base and patches its Deployment, and prod/ lists addon/ and shop/. The patch is
 * removed, and the objects of shop/ are sized.
 */
import { resolve } from 'node:path';
import { isObject, type JsonObject } from '../../../policies/util/json';
import { peek, peekKind, peekList, peekName, peekNamespace, peekText } from '../fields';
import { flattenLists, parseAll } from '../objects';
import type { Rendering, SourceLocation } from '../rendering';
import { toRelativeReference, type StagingFolder } from './staging-folder';

const ENTERED_FOLDER = /recursed (?:accumulation of|merging from) path '([^']*)'/g;
const MISSING_PATCH_TARGET = /no matches for Id (\w+)\.[^/\s]*\/(\S+)\.([^.\s;]+);/;
const MISSING_SCALED = /resource with name (\S+) does not match a config/;
const MISSING_MERGED = /Kind:"(ConfigMap|Secret)".*?Name:"([^"]*)".* does not exist; cannot merge or replace/;
const LEFT_OUT = 'its own objects cannot be built without the part that podfit could not render.';

/** A staged kustomization that lacks some of its resources, itself or through a base. */
export interface PartialKustomization {
  /** Its staged fields. */
  value: JsonObject;
  /** Whether it has any resources that podfit could stage. */
  readonly hasResources: boolean;
  readonly location: SourceLocation | undefined;
}

/**
 * Removes from the staged files what Kustomize failed on: the entry for a missing object if the error names one, and
 * otherwise the whole kustomization. Returns false if the error is not in a partial kustomization, and so is real.
 */
export function removeFailingPart(
  stderr: string,
  root: string,
  partial: Map<string, PartialKustomization>,
  staging: StagingFolder,
  into: Rendering,
): boolean {
  const folders = [root, ...[...stderr.matchAll(ENTERED_FOLDER)].map(([, path = '']) => resolve(path))].reverse();
  for (const [depth, folder] of folders.entries()) {
    const kustomization = partial.get(folder);
    if (kustomization === undefined) return false;
    const { value, hasResources, location } = kustomization;
    const reduced = depth === 0 ? removeEntries(stderr, value, folder, staging) : value;
    if (JSON.stringify(reduced) !== JSON.stringify(value)) kustomization.value = reduced;
    // A Component changes its parent's objects, so the parent has to go too.
    else if (peekKind(value) === 'Component' && folder !== root) continue;
    else {
      kustomization.value = {};
      partial.delete(folder);
      if (hasResources) into.gaps.push({ reason: LEFT_OUT, location });
    }
    staging.writeAs(folder, 'kustomization.yaml', { resources: [], ...kustomization.value });
    return true;
  }
  return false;
}

function removeEntries(stderr: string, value: JsonObject, folder: string, staging: StagingFolder): JsonObject {
  const change = (key: string, keep: (entry: unknown) => unknown[]): JsonObject =>
    value[key] == null ? {} : { [key]: peekList(value, key).flatMap(keep) };

  const [, scaled] = MISSING_SCALED.exec(stderr) ?? [];
  if (scaled !== undefined)
    return { ...value, ...change('replicas', (entry) => (peek(entry, 'name') === scaled ? [] : [entry])) };

  const [, generatedKind, generated] = MISSING_MERGED.exec(stderr) ?? [];
  if (generated !== undefined) {
    const key = generatedKind === 'Secret' ? 'secretGenerator' : 'configMapGenerator';
    return { ...value, ...change(key, (entry) => (peek(entry, 'name') === generated ? [] : [entry])) };
  }

  const [, kind, name, namespace] = MISSING_PATCH_TARGET.exec(stderr) ?? [];
  const isMissing = (patch: JsonObject): boolean =>
    peekKind(patch) === kind && peekName(patch) === name && (peekNamespace(patch) ?? '[noNs]') === namespace;
  const keepOthers = (entry: unknown): unknown[] => {
    const patches = peek(entry, 'target') == null ? readStagedPatches(entry, folder, staging) : [];
    if (!patches.some(isMissing)) return [entry];
    // One file may patch several objects. The other patches get a file each.
    return patches
      .filter((patch) => !isMissing(patch))
      .map((patch) => toRelativeReference(staging.write(folder, patch), folder))
      .map((path) => (isObject(entry) ? { path, options: entry.options } : path));
  };
  return { ...value, ...change('patches', keepOthers), ...change('patchesStrategicMerge', keepOthers) };
}

function readStagedPatches(entry: unknown, folder: string, staging: StagingFolder): JsonObject[] {
  const path = typeof entry === 'string' ? entry : peekText(entry, 'path');
  const text = path === undefined ? peekText(entry, 'patch') : staging.readText(resolve(folder, path));
  return parseAll(text ?? '', 'A patch').flatMap((document) => flattenLists(document.value).map(({ value }) => value));
}
