import { resolve } from 'node:path';
import type { TargetSetting } from '../../../policies/settings/settings';
import { entryAt } from '../../util/file-type';
import { isChart } from '../../manifests/files/charts';
import { readDirectory } from '../argo/directory';
import { renderChart, valuesAt } from '../helm/template';
import { buildKustomization } from '../kustomize/build';
import { readRecipe } from '../kustomize/recipe';
import { readObjects } from '../objects';
import { RenderError, type Rendering, type Spot } from '../rendering';
import type { Session } from '../session';

/** An entry of the setting `targets`. */
export interface ConfiguredTarget extends TargetSetting {
  /** The real path of the settings file's folder, which the target's paths are relative to. */
  readonly folder: string;
  readonly spot?: Spot;
}

/** Renders a path as a kustomization if it is one, or else as a Helm chart, or else as plain manifests. */
export async function renderPath(
  session: Session,
  target: Omit<ConfiguredTarget, 'name'>,
  into: Rendering,
): Promise<void> {
  const { checkout: tree, options } = session;
  const { folder, values = [], namespace = options.namespace } = target;
  const path = tree.resolve(folder, target.path);
  if (entryAt(path) === undefined) throw new RenderError(`There is no file or folder ${target.path}.`);
  const recipe = values.length > 0 ? undefined : readRecipe(tree, path, into);
  if (recipe) into.add(await buildKustomization(session, recipe));
  else if (isChart(path)) {
    const startOf = (file: string): string =>
      !entryAt(resolve(folder, file)) && entryAt(resolve(path, file)) ? path : folder;
    const layers = values.map((each) =>
      typeof each === 'string' ? valuesAt(tree, startOf(each), each) : { inline: each },
    );
    into.add(await renderChart(session, { chart: { tree, folder: path }, namespace, values: layers }));
  } else if (values.length > 0) throw new RenderError(`It has values, but ${target.path} is not a Helm chart.`);
  else if (entryAt(path) === 'file') into.objects = readObjects(tree, path, into);
  else readDirectory(tree, path, { recurse: true }, into);
  into.fillNamespace(namespace);
}
