import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { isChart } from '../../manifests/files/charts';
import { isRemote } from '../../util/is-remote';
import { ensureAllowed, isAddressAllowed } from '../remote/addresses';
import { download } from '../remote/download';
import { isExactVersion, isVersionRange } from '../remote/versions';
import { NotRenderedError, RenderError, ToolError } from '../rendering';
import type { RenderSession } from '../session';
import { withoutLogin } from '../tools/error-summary';
import type { FileTree } from '../tree';
import { listHelmRepositories, loadRepositoryIndex, runHelm, trimTrailingSlash } from './repositories';

const DIGEST = /^sha\d+:[\da-f]+$/;
/** Helm pulls by tag only if the tag reads as a version, such as `1.2` or `v1.2.3-rc.1`. */
const VERSION_TAG = /^v?\d+(?:\.\d+){0,2}(?:[-+][\w.+-]+)?$/;
/** Helm's errors for an OCI artifact that is not a chart. */
const NOT_A_CHART = /manifest does not contain|could not load config with mediatype/;

export interface Chart {
  readonly tree: FileTree;
  readonly folder: string;
}

export interface RemoteChart {
  /** A URL, or `@NAME` for a repository that the user has added to Helm. */
  readonly repository: string;
  readonly name: string;
  /** A version or a range. In an OCI registry it may also be a tag, or a digest such as `sha256:…`. */
  readonly version: string | undefined;
  /** The OCI registry has no TLS. */
  readonly isPlainHttp?: boolean;
}

/**
 * Downloads a chart with `helm pull`, if `--allow-remote` allows its address. Otherwise the chart is reported as not
 * sized, with a reason that starts with `reasonPrefix` and ends with `reasonSuffix`.
 */
export async function pullChart(
  session: RenderSession,
  chart: RemoteChart,
  reasonPrefix = 'the chart comes from',
  reasonSuffix = '',
): Promise<Chart> {
  const { repository, name, version, isPlainHttp = false } = chart;
  const url = isRemote(repository)
    ? trimTrailingSlash(repository)
    : (await listHelmRepositories(session)).get(repository.replace(/^@|^alias:/, ''));
  if (url === undefined)
    throw new NotRenderedError(
      `${reasonPrefix} ${repository}. To fetch it, add that repository to Helm and allow its address${reasonSuffix}`,
    );
  if (!/^\w[\w.+-]*(?:\/\w[\w.+-]*)*$/.test(name)) throw new RenderError(`"${name}" is not the name of a chart.`);
  if (!/^(?:https?|oci):/i.test(url))
    throw new NotRenderedError(`${reasonPrefix} ${withoutLogin(url)}, which needs a Helm plugin${reasonSuffix}`);
  const isOci = /^oci:/i.test(url);
  if (!isOci || !isAddressAllowed(`${url}/${name}`, session.options.allowRemote ?? []))
    ensureAllowed(url, session.options, reasonPrefix, reasonSuffix);

  const pull = isOci ? pullFromRegistry : pullFromRepository;
  const tree = await download(session, {
    key: ['chart', url, name, version, isPlainHttp],
    isImmutable: version !== undefined && (isExactVersion(version) || DIGEST.test(version)),
    fetch: (folder) => pull(session, { ...chart, repository: url }, folder),
  });
  const folder = readdirSync(tree.root).find((entry) => isChart(join(tree.root, entry))) ?? name;
  return { tree, folder: join(tree.root, folder) };
}

async function pullFromRepository(session: RenderSession, chart: RemoteChart, folder: string): Promise<void> {
  const { name, flags } = await loadRepositoryIndex(session, chart.repository);
  const version = chart.version === undefined ? [] : [`--version=${chart.version}`];
  await runHelm(session, ['pull', '--untar', ...flags, ...version, '--', `${name}/${chart.name}`], folder).catch(
    (error: unknown) => {
      if (!(error instanceof ToolError) || !error.message.includes("try 'helm repo update'")) throw error;
      const wanted = [chart.name, chart.version ?? []].flat().join(' ');
      throw new RenderError(`${withoutLogin(chart.repository)} has no chart ${wanted}.`);
    },
  );
}

async function pullFromRegistry(session: RenderSession, chart: RemoteChart, folder: string): Promise<void> {
  const { repository, name, isPlainHttp } = chart;
  const address = `${repository}/${name}`;
  // A tag cannot hold `+`, so Helm stores it as `_`.
  const version = chart.version?.replace(/^(v?\d+\.\d+\.\d+[^_]*)_/, '$1+');
  const isDigest = version !== undefined && DIGEST.test(version);
  if (version !== undefined && !isDigest && !VERSION_TAG.test(version) && !isVersionRange(version))
    throw new NotRenderedError(
      `Helm cannot pull ${withoutLogin(address)} by the tag "${version}". Name a version or a digest in its place.`,
    );
  // A pull request can turn TLS off, so that alone must not send the user's login in clear text.
  const httpAddress = address.replace(/^oci:/i, 'http:');
  const hasLogins = !isPlainHttp || isAddressAllowed(httpAddress, session.options.allowRemote ?? []);
  const flags = [
    ...(isPlainHttp ? ['--plain-http'] : []),
    ...(version === undefined || isDigest ? [] : [`--version=${version}`]),
  ];
  const args = ['pull', '--untar', ...flags, '--', isDigest ? `${address}@${version}` : address];
  await runHelm(session, args, folder, hasLogins ? 'logins' : 'proxy').catch((error: unknown) => {
    if (!(error instanceof ToolError)) throw error;
    if (NOT_A_CHART.test(error.message))
      throw new NotRenderedError(
        `${withoutLogin(address)} is not a Helm chart, and podfit fetches no other OCI artifact. Check its manifests where they are built.`,
      );
    if (!hasLogins && /\b40[13]\b|credential/.test(error.message))
      ensureAllowed(httpAddress, session.options, 'the chart needs your login without TLS, at');
    throw error;
  });
}
