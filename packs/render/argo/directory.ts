import type { JsonObject } from '../../../policies/util/json';
import { quoteFolder } from '../../manifests/files/ancestors';
import { peekKind, peek, peekText } from '../fields';
import { compileGlob } from '../globs';
import { readManifestObjects } from '../objects';
import type { Rendering } from '../rendering';
import type { FileTree } from '../tree';

const JSONNET_REASON = 'podfit does not evaluate Jsonnet. Check its output, for example with:';

/** Reads a folder of plain manifests, with the `directory` options of an Argo CD Application. */
export function readDirectory(tree: FileTree, folder: string, options: JsonObject, into: Rendering): void {
  const [include, exclude] = ['include', 'exclude'].map((key) => {
    const glob = peekText(options, key);
    return glob === undefined ? undefined : compileGlob(glob, 'always');
  });
  const takesAnyName = peek(options, 'disableExtensionFilter') === true;
  const entries = tree.walk(folder, (relativePath, isFolder) =>
    isFolder
      ? peek(options, 'recurse') === true
      : (takesAnyName || /\.(?:ya?ml|json|jsonnet)$/.test(relativePath)) &&
        !exclude?.(relativePath) &&
        (include?.(relativePath) ?? true),
  );
  // A change to a library is a change to the Jsonnet that imports it, which a diff must see.
  if (entries.some(({ relativePath }) => relativePath.endsWith('.jsonnet')))
    for (const { path, isFolder } of tree.walk(folder, (name, isFolder) => isFolder || name.endsWith('.libsonnet')))
      if (!isFolder) tree.markUsed(path, into);
  for (const { relativePath, path, isFolder } of entries) {
    if (isFolder) continue;
    tree.markUsed(path, into);
    if (relativePath.endsWith('.jsonnet'))
      into.gaps.push({
        reason: JSONNET_REASON,
        location: tree.locate(path),
        pipeFrom: `jsonnet ${quoteFolder({ name: tree.displayName(path), path })}`,
      });
    else if (looksLikeManifest(tree.text(path))) {
      for (const object of readManifestObjects(tree, path, into))
        if (peekKind(object.value) !== '') into.objects.push(object);
    }
  }
}

/** Argo CD ignores a file that does not parse, unless it looks like a manifest. */
function looksLikeManifest(text: string): boolean {
  return text.includes('apiVersion') && text.includes('kind') && !text.includes('+argocd:skip-file-rendering');
}
