import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../../policies/util/input-error';
import { isWithin } from '../manifests/files/ancestors';
import { isChart } from '../manifests/files/charts';
import { STDIN } from '../manifests/files/sources';
import type { ConfiguredTarget } from '../render/discovery';
import type { HelmParameter } from '../render/helm/template';
import { parseMap } from '../render/objects';
import { toRelativePath } from '../render/tree';
import { getFileType } from '../util/file-type';
import { isRemote } from '../util/is-remote';
import type { ChartValues } from './options';
import { readText } from './values';

interface Checkout {
  /** The real path of the git checkout, even if a copy of it is rendered. */
  readonly checkout: string;
  /** The working directory, or its counterpart in the copy. */
  readonly base: string;
}

/** Makes a target of the one chart among the paths, with the values of `--values` and `--set`. */
export function createChartTarget(
  paths: readonly string[],
  { files, assignments }: ChartValues,
  { checkout, base }: Checkout,
): ConfiguredTarget {
  const [path, other] = paths.filter((each) => isChart(resolve(base, each)));
  if (path === undefined || other !== undefined)
    throw new InputError(
      '--values and --set need the folder of one Helm chart as the path. For several charts, use the setting targets.',
    );
  const cwd = realpathSync.native('.');
  const values = files.map((file) => {
    if (isRemote(file)) return file;
    // The user named it, so it may lie anywhere. One inside the repository is read like any other file there, since a
    // pull request may have replaced it by a link that leads outside.
    if (file === STDIN || !isWithin(checkout, resolve(cwd, file))) return parseMap(readText(file), file);
    if (getFileType(file) === undefined) throw new InputError(`--values ${file}: There is no such file.`);
    return toRelativePath(cwd, resolve(cwd, file));
  });
  return { path, folder: base, values, parameters: assignments.map(parseAssignment) };
}

/** Helm gets the text whole, so `a=1,b=2` and `list[0]=x` mean what they do there. */
function parseAssignment(text: string): HelmParameter {
  const [, name, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  // The text is not quoted, since it may be a password.
  if (name === undefined || value === undefined) throw new InputError('--set takes KEY=VALUE.');
  return { flag: 'set', name, value };
}
