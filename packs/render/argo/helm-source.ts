import type { JsonObject } from '../../../policies/util/json';
import { getFileType } from '../../util/file-type';
import { peekList, peekMap, peek, peekText, peekScalar, peekTexts } from '../fields';
import { isGlob } from '../globs';
import type { Chart } from '../helm/chart';
import type { HelmParameter, HelmTemplateInput, HelmValues } from '../helm/template';
import { parseMap } from '../objects';
import { isRemote } from '../../util/is-remote';
import { RenderError, type Locate, type Rendering } from '../rendering';
import { toRelativePath, type FileTree } from '../tree';

/** What a source needs to know about the Application that it belongs to. */
export interface ApplicationContext {
  readonly name: string;
  readonly namespace: string | undefined;
  /** Replaces the variables of Argo CD's build environment. */
  readonly expand: (text: string) => string;
  /** Opens the repository of the source that has this `ref`, in order to read `relativePath` from it. */
  readonly openRef: (ref: string, relativePath: string) => Promise<FileTree>;
}

/** Turns the `helm` options of an Argo CD source into the input of `helm template`. */
export async function toHelmRelease(
  chart: () => Promise<Chart>,
  helm: JsonObject,
  locate: Locate,
  app: ApplicationContext,
  into: Rendering,
): Promise<HelmTemplateInput> {
  const find = async (reference: string): Promise<{ tree: FileTree; path: string }> => {
    const [, ref, rest = ''] = /^\$(?!\{?ARGOCD_)([^/]+)\/(.*)$/s.exec(reference) ?? [];
    if (ref !== undefined) {
      const tree = await app.openRef(ref, app.expand(rest));
      return { tree, path: tree.resolve(tree.root, `./${app.expand(rest)}`) };
    }
    const { tree, folder } = await chart();
    const relativePath = app.expand(reference);
    return { tree, path: tree.resolve(relativePath.startsWith('/') ? tree.root : folder, `./${relativePath}`) };
  };

  const listed: (HelmValues & { readonly isByGlob?: boolean })[] = [];
  for (const reference of peekTexts(helm, 'valueFiles')) {
    if (isRemote(reference)) {
      listed.push({ url: reference });
      continue;
    }
    const { tree, path } = await find(reference);
    const paths = expandValueFiles(tree, path);
    if (paths.length === 0 && peek(helm, 'ignoreMissingValueFiles') !== true)
      throw new RenderError(`The value file ${reference} does not exist.`);
    for (const each of paths) {
      tree.markUsed(each, into);
      listed.push({ tree, path: each, isByGlob: each !== path });
    }
  }
  // A file that is listed twice counts once: at its first explicit mention, or else at its first match by a glob.
  const getKey = (each: HelmValues): unknown => ('path' in each ? each.path : each);
  const ranked = [...listed.filter(({ isByGlob }) => !isByGlob), ...listed];
  const values = listed.filter((each) => ranked.find((other) => getKey(other) === getKey(each)) === each);
  const text = peek(helm, 'valuesObject') == null ? peekText(helm, 'values') : undefined;
  const inline: HelmValues =
    text === undefined
      ? { inline: peekMap(helm, 'valuesObject'), locate: (path) => locate(['valuesObject', ...path]) }
      : { inline: parseMap(text, 'helm.values'), locate: () => locate(['values']), isText: true };

  const parameters = peekList(helm, 'parameters').map((parameter, index): HelmParameter => {
    const value = app.expand(peekScalar(parameter, 'value') ?? '');
    return {
      flag: peek(parameter, 'forceString') === true ? 'set-string' : 'set',
      name: peekText(parameter, 'name') ?? '',
      value: /^\{.*\}$/s.test(value) ? value : value.replace(/(?<!\\),/g, '\\,'),
      locate: () => locate(['parameters', index, 'value']),
    };
  });
  for (const parameter of peekList(helm, 'fileParameters')) {
    const { tree, path } = await find(peekText(parameter, 'path') ?? '');
    tree.markUsed(path, into);
    parameters.push({ flag: 'set-file', name: peekText(parameter, 'name') ?? '', value: tree.text(path) });
  }
  return {
    chart: await chart(),
    name: peekText(helm, 'releaseName') ?? app.name,
    namespace: peekText(helm, 'namespace') ?? app.namespace,
    values: [...values, inline],
    parameters,
    kubernetesVersion: peekScalar(helm, 'kubeVersion'),
    apiVersions: peekTexts(helm, 'apiVersions'),
  };
}

function expandValueFiles(tree: FileTree, path: string): string[] {
  if (getFileType(path) === 'file') return [path];
  const glob = toRelativePath(tree.root, path);
  return isGlob(glob) ? tree.glob(glob).map((entry) => entry.path) : [];
}
