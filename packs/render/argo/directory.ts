import type { JsonObject } from '../../../policies/util/json';
import { kindOf, peek, peekText } from '../fields';
import { globMatcher } from '../globs';
import { readObjects } from '../objects';
import type { Rendering } from '../rendering';
import type { Tree } from '../tree';

const JSONNET = 'podfit does not evaluate Jsonnet. Check the result with: jsonnet FILE | podfit check -';

/** Reads a folder of plain manifests, with the `directory` options of an Argo CD Application. */
export function readDirectory(tree: Tree, folder: string, options: JsonObject, into: Rendering): void {
  const [include, exclude] = ['include', 'exclude'].map((key) => {
    const glob = peekText(options, key);
    return glob === undefined ? undefined : globMatcher(glob, 'always');
  });
  const takesAnyName = peek(options, 'disableExtensionFilter') === true;
  const entries = tree.walk(folder, (way, isFolder) =>
    isFolder
      ? peek(options, 'recurse') === true
      : (takesAnyName || /\.(?:ya?ml|json|jsonnet)$/.test(way)) && !exclude?.(way) && (include?.(way) ?? true),
  );
  for (const { way, path, isFolder } of entries) {
    if (isFolder) continue;
    tree.use(path, into);
    if (way.endsWith('.jsonnet')) into.gaps.push({ reason: JSONNET, spot: tree.spotOf(path) });
    else if (isManifest(tree.text(path))) {
      for (const object of readObjects(tree, path, into)) if (kindOf(object.value) !== '') into.objects.push(object);
    }
  }
}

/** Argo CD ignores a file that does not parse, unless it looks like a manifest. */
function isManifest(text: string): boolean {
  return text.includes('apiVersion') && text.includes('kind') && !text.includes('+argocd:skip-file-rendering');
}
