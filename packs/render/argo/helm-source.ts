import type { JsonObject } from '../../../policies/util/json';
import { getFileType } from '../../util/file-type';
import { peekList, peekMap, peek, peekText, peekScalar, peekTexts } from '../fields';
import { isGlob } from '../globs';
import type { Chart } from '../helm/chart';
import type { HelmParameter, HelmTemplateInput, HelmValues } from '../helm/template';
import { parseMap } from '../objects';
import { isRemote } from '../../util/is-remote';
import { NotRenderedError, RenderError, type Locate, type Rendering } from '../rendering';
import { toRelativePath, type FileTree } from '../tree';

/** The schemes of the helm-secrets plugin. A file of the repository follows, in some of them after the key's name. */
const HELM_SECRETS = /^(?:(?:secrets|sops):\/\/|secrets\+(?:gpg|age)-import(?:-kubernetes)?:\/\/[^?]*\?)/;

/** Matches a path in another source, such as `$values/prod.yaml`. */
const SOURCE_REF = /^\$(?!\{?ARGOCD_)([^/]+)\/(.*)$/s;

/** What a source needs to know about the Application that it belongs to. */
export interface ApplicationContext {
  readonly name: string;
  readonly namespace: string | undefined;
  /** The version of the destination cluster, and the kinds that its CRDs define. */
  readonly kubernetesVersion: string;
  readonly crdKinds: readonly string[];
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
    const [, ref, rest = ''] = SOURCE_REF.exec(reference) ?? [];
    if (ref !== undefined) {
      const tree = await app.openRef(ref, app.expand(rest));
      return { tree, path: tree.resolve(tree.root, `./${app.expand(rest)}`) };
    }
    const { tree, folder } = await chart();
    const relativePath = app.expand(reference);
    return { tree, path: tree.resolve(relativePath.startsWith('/') ? tree.root : folder, `./${relativePath}`) };
  };

  // Files of other sources are marked first, since a chart that cannot be fetched ends the work below.
  for (const reference of peekTexts(helm, 'valueFiles').filter((each) => SOURCE_REF.test(each))) {
    const { tree, path } = await find(reference);
    for (const each of expandValueFiles(tree, path)) tree.markUsed(each, into);
  }
  const listed: (HelmValues & { readonly isByGlob?: boolean })[] = [];
  for (const written of peekTexts(helm, 'valueFiles')) {
    const reference = written.replace(HELM_SECRETS, '');
    if (isRemote(reference)) {
      if (!/^https?:/i.test(reference)) throw new NotRenderedError(describeDownloader(reference));
      listed.push({ url: reference });
      continue;
    }
    const { tree, path } = await find(reference.replace(/^\?/, ''));
    const paths = expandValueFiles(tree, path);
    // helm-secrets takes a leading question mark for a file that may be missing.
    if (paths.length === 0 && peek(helm, 'ignoreMissingValueFiles') !== true && !reference.startsWith('?'))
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
      : { inline: parseMap(text, 'helm.values'), locate: (path) => locate(['values', ...path]), isText: true };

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
    const { tree, path } = await find((peekText(parameter, 'path') ?? '').replace(HELM_SECRETS, ''));
    tree.markUsed(path, into);
    parameters.push({ flag: 'set-file', name: peekText(parameter, 'name') ?? '', value: tree.text(path) });
  }
  return {
    chart: await chart(),
    name: peekText(helm, 'releaseName') ?? app.name,
    namespace: peekText(helm, 'namespace') ?? app.namespace,
    values: [...values, inline],
    parameters,
    // Argo CD cuts a vendor's suffix, such as -eks-1a2b, from the version.
    kubernetesVersion: (peekScalar(helm, 'kubeVersion') ?? app.kubernetesVersion).replace(/[-+].*/, ''),
    crdKinds: app.crdKinds,
    apiVersions: peekTexts(helm, 'apiVersions'),
  };
}

function expandValueFiles(tree: FileTree, path: string): string[] {
  if (getFileType(path) === 'file') return [path];
  const glob = toRelativePath(tree.root, path);
  return isGlob(glob) ? tree.glob(glob).map((entry) => entry.path) : [];
}

function describeDownloader(url: string): string {
  const scheme = /^[\w+.-]+:\/\//.exec(url)?.[0] ?? 'an address';
  return `it takes values from ${scheme}, which needs a Helm plugin. Name the chart and a copy of those values in the setting targets.`;
}
