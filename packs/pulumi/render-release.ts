import { realpathSync } from 'node:fs';
import { dirname, isAbsolute, resolve } from 'node:path';
import type { Config } from '../../policies';
import { InputError } from '../../policies/util/input-error';
import type { JsonObject } from '../../policies/util/json';
import { findGitRoot } from '../git/repository';
import { isChart } from '../manifests/files/charts';
import { pullChart, type RemoteChart } from '../render/helm/pull';
import { renderChart } from '../render/helm/template';
import { NotRenderedError, Rendering } from '../render/rendering';
import { RenderSession } from '../render/session';
import { startRenderRun } from '../scan/render-run';
import { getFileType } from '../util/file-type';
import { findProgram } from '../util/programs';
import { findPulumiProject } from './project-folder';

const ALLOW_REMOTE_VARIABLE = 'PODFIT_ALLOW_REMOTE';

export interface ReleaseInputs {
  /** A path, a name in `repository`, `ALIAS/NAME`, or an `oci://` address. */
  readonly chart: string;
  readonly version: string | undefined;
  readonly repository: string | undefined;
  readonly name: string;
  readonly namespace: string | undefined;
  readonly values: JsonObject | undefined;
  readonly skipsHooks: boolean;
}

export interface RenderedRelease {
  readonly objects: readonly JsonObject[];
  /** Why all or a part of the release is missing. Each completes the sentence "… is not sized: ". */
  readonly reasons: readonly string[];
}

/**
 * Renders a Release with the command's renderer and limits. A failure is a reason and not an error, because the real
 * install can see the cluster and the program's logins, and so may succeed.
 */
export async function renderRelease(release: ReleaseInputs, config: Config): Promise<RenderedRelease> {
  if (findProgram('helm') === undefined)
    return { objects: [], reasons: ['`render: true` needs helm, which is not on the PATH.'] };
  const { objects, gaps, failures } = await Rendering.capture((into) =>
    startRenderRun({}, async (run) => {
      const base = realpathSync.native(findPulumiProject()?.programFolder ?? '.');
      const source = findChart(release, base);
      // The program is the user's own code, so its chart may be anywhere. The chart may not read outside its repository.
      const root = typeof source === 'string' ? (findGitRoot(source) ?? dirname(source)) : base;
      const session = new RenderSession({
        root,
        base,
        run,
        kubernetesVersion: config.kubernetesVersion ?? config.cluster.version,
        apiVersions: config.apiVersions,
        allowRemote: process.env[ALLOW_REMOTE_VARIABLE]?.split(/[\s,]+/).filter(Boolean),
        describeAllow: (prefix) => `add ${prefix} to the environment variable ${ALLOW_REMOTE_VARIABLE}`,
      });
      const { name, namespace, values: secretValues, skipsHooks } = release;
      const chart =
        typeof source === 'string' ? { tree: session.checkout, folder: source } : await pullChart(session, source);
      const hooks = skipsHooks ? 'none' : undefined;
      into.add(await renderChart(session, { chart, name, namespace, secretValues, hooks })).fillNamespace(namespace);
    }),
  );
  const reasons = [...gaps.map(({ reason }) => reason), ...failures.map(({ cause }) => cause)];
  return { objects: objects.map(({ value }) => value), reasons: reasons.map((text) => text.replace(/\.?$/, '.')) };
}

/** Resolves `chart` as the provider does. A chart on disk is returned as its real path. */
function findChart({ chart, repository = '', version }: ReleaseInputs, base: string): string | RemoteChart {
  const [, registry, artifact = '', tag, digest] =
    /^(oci:\/\/.+)\/([^/:@]+)(?::([^/@]+))?(?:@(.+))?$/.exec(chart) ?? [];
  if (registry !== undefined) return { repository: registry, name: artifact, version: digest ?? tag ?? version };
  if (repository.includes('://')) return { repository, name: chart, version };

  const reference = repository === '' || chart.includes('/') ? chart : `${repository}/${chart}`;
  const path = resolve(base, reference);
  if (getFileType(path) === 'file' || isChart(path)) return realpathSync.native(path);
  if (reference.includes('://'))
    throw new NotRenderedError(
      'its chart is the address of an archive. Give repositoryOpts.repo, a name and a version',
    );
  const [, alias, name = ''] = /^(\w[^/]*)\/([^/]+)$/.exec(reference) ?? [];
  if (alias !== undefined) return { repository: `@${alias}`, name, version };
  throw new InputError(`there is no chart at ${isAbsolute(reference) ? path : `${reference} in ${base}`}`);
}
