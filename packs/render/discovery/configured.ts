import { resolve } from 'node:path';
import type { TargetSetting } from '../../../policies/settings/settings';
import { getFileType } from '../../util/file-type';
import { isChart } from '../../manifests/files/charts';
import { readDirectory } from '../argo/directory';
import { renderChart, resolveValuesFile, type HelmParameter } from '../helm/template';
import { buildKustomization } from '../kustomize/build';
import { loadKustomization } from '../kustomize/config';
import { readManifestObjects } from '../objects';
import { RenderError, type Rendering, type SourceLocation } from '../rendering';
import type { RenderSession } from '../session';
import { toSettingsValues } from './settings-values';

/** An entry of the setting `targets`. */
export interface ConfiguredTarget extends TargetSetting {
  /** The real path of the settings file's folder, which the target's paths are relative to. */
  readonly folder: string;
  readonly location?: SourceLocation;
  /** The values of `--set`. No setting gives these. */
  readonly parameters?: readonly HelmParameter[];
}

/** Renders a path as a kustomization if it is one, or else as a Helm chart, or else as plain manifests. */
export async function renderPath(
  session: RenderSession,
  target: Omit<ConfiguredTarget, 'name'>,
  into: Rendering,
  crdKinds: readonly string[],
): Promise<void> {
  const { checkout: tree, options } = session;
  const { folder, values = [], parameters = [], releaseName: name, namespace = options.namespace } = target;
  const path = tree.resolve(folder, target.path);
  if (getFileType(path) === undefined) throw new RenderError(`There is no file or folder ${target.path}.`);
  const config = values.length + parameters.length > 0 ? undefined : loadKustomization(tree, path, into);
  if (config) into.add(await buildKustomization(session, { ...config, crdKinds }));
  else if (isChart(path)) {
    const findBaseFolder = (file: string): string =>
      !getFileType(resolve(folder, file)) && getFileType(resolve(path, file)) ? path : folder;
    const layers = values.map((each, index) =>
      typeof each === 'string'
        ? resolveValuesFile(tree, findBaseFolder(each), each)
        : toSettingsValues(session, target, index),
    );
    into.add(
      await renderChart(session, {
        chart: { tree, folder: path },
        name,
        namespace,
        crdKinds,
        parameters,
        values: layers,
      }),
    );
  } else if (values.length > 0) throw new RenderError(`It has values, but ${target.path} is not a Helm chart.`);
  else if (getFileType(path) === 'file') into.objects = readManifestObjects(tree, path, into);
  else readDirectory(tree, path, { recurse: true }, into);
  into.fillNamespace(namespace);
}
