import type { JsonObject } from '../../../policies/util/json';
import { entryAt } from '../../util/file-type';
import { listAt, mapAt, peek, peekText, scalarAt, textsAt } from '../fields';
import { isGlob } from '../globs';
import type { Chart } from '../helm/chart';
import type { Parameter, Release, Values } from '../helm/template';
import { parseMap } from '../objects';
import { isRemote } from '../../util/is-remote';
import { RenderError, type Rendering } from '../rendering';
import { wayTo, type Tree } from '../tree';

/** What a source needs to know about the Application that it belongs to. */
export interface Surroundings {
  readonly name: string;
  readonly namespace: string | undefined;
  /** Replaces the variables of Argo CD's build environment. */
  readonly expand: (text: string) => string;
  /** Opens the repository of the source that has this `ref`, in order to read `relativePath` from it. */
  readonly referred: (ref: string, way: string) => Promise<Tree>;
}

/** Turns the `helm` options of an Argo CD source into the input of `helm template`. */
export async function releaseOf(
  chart: () => Promise<Chart>,
  helm: JsonObject,
  around: Surroundings,
  into: Rendering,
): Promise<Release> {
  const find = async (reference: string): Promise<{ tree: Tree; path: string }> => {
    const [, ref, rest = ''] = /^\$(?!\{?ARGOCD_)([^/]+)\/(.*)$/s.exec(reference) ?? [];
    if (ref !== undefined) {
      const tree = await around.referred(ref, around.expand(rest));
      return { tree, path: tree.resolve(tree.root, `./${around.expand(rest)}`) };
    }
    const { tree, folder } = await chart();
    const way = around.expand(reference);
    return { tree, path: tree.resolve(way.startsWith('/') ? tree.root : folder, `./${way}`) };
  };

  const listed: (Values & { readonly isByGlob?: boolean })[] = [];
  for (const reference of textsAt(helm, 'valueFiles')) {
    if (isRemote(reference)) {
      listed.push({ url: reference });
      continue;
    }
    const { tree, path } = await find(reference);
    const paths = filesAt(tree, path);
    if (paths.length === 0 && peek(helm, 'ignoreMissingValueFiles') !== true)
      throw new RenderError(`The value file ${reference} does not exist.`);
    for (const each of paths) {
      tree.use(each, into);
      listed.push({ tree, path: each, isByGlob: each !== path });
    }
  }
  // A file that is listed twice counts once: at its first explicit mention, or else at its first match by a glob.
  const placeOf = (each: Values): unknown => ('path' in each ? each.path : each);
  const ranked = [...listed.filter(({ isByGlob }) => !isByGlob), ...listed];
  const values = listed.filter((each) => ranked.find((other) => placeOf(other) === placeOf(each)) === each);
  const inline =
    peek(helm, 'valuesObject') == null
      ? parseMap(peekText(helm, 'values') ?? '', 'helm.values')
      : mapAt(helm, 'valuesObject');

  const parameters = listAt(helm, 'parameters').map((parameter): Parameter => {
    const value = around.expand(scalarAt(parameter, 'value') ?? '');
    return {
      flag: peek(parameter, 'forceString') === true ? 'set-string' : 'set',
      name: peekText(parameter, 'name') ?? '',
      value: /^\{.*\}$/s.test(value) ? value : value.replace(/(?<!\\),/g, '\\,'),
    };
  });
  for (const parameter of listAt(helm, 'fileParameters')) {
    const { tree, path } = await find(peekText(parameter, 'path') ?? '');
    tree.use(path, into);
    parameters.push({ flag: 'set-file', name: peekText(parameter, 'name') ?? '', value: tree.text(path) });
  }
  return {
    chart: await chart(),
    name: peekText(helm, 'releaseName') ?? around.name,
    namespace: peekText(helm, 'namespace') ?? around.namespace,
    values: [...values, { inline }],
    parameters,
    kubernetesVersion: scalarAt(helm, 'kubeVersion'),
    apiVersions: textsAt(helm, 'apiVersions'),
  };
}

function filesAt(tree: Tree, path: string): string[] {
  if (entryAt(path) === 'file') return [path];
  const glob = wayTo(tree.root, path);
  return isGlob(glob) ? tree.glob(glob).map((entry) => entry.path) : [];
}
