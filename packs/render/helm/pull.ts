import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { isChart } from '../../manifests/files/charts';
import { peekText } from '../fields';
import { flattenLists } from '../objects';
import { ensureAllowed, isAddressAllowed } from '../remote/addresses';
import { isRemote } from '../../util/is-remote';
import { RenderError, NotRenderedError } from '../rendering';
import type { RenderSession } from '../session';
import { summarizeToolError } from '../tools/error-summary';
import { FileTree } from '../tree';

export interface Chart {
  readonly tree: FileTree;
  readonly folder: string;
}

export interface RemoteChart {
  /** A URL, or `@NAME` for a repository that the user has added to Helm. */
  readonly repository: string;
  readonly name: string;
  readonly version: string | undefined;
}

function runHelm(session: RenderSession, cwd: string, ...args: string[]): Promise<string> {
  const explain = (stderr: string): string => summarizeToolError(stderr, []);
  return session.run.runner.run({ tool: 'helm', args, cwd, access: 'logins', explain });
}

function trimTrailingSlash(address: string): string {
  return address.replace(/\/+$/, '');
}

/** Maps the name of each repository that the user has added to its URL. Helm finds its login only by that name. */
function listHelmRepositories(session: RenderSession): Promise<Map<string, string>> {
  return session.once(['helm repo list'], async () => {
    if (!session.options.allowRemote?.length) return new Map<string, string>();
    // `helm repo list` fails if there are no repositories.
    const list = await runHelm(session, session.run.newFolder(), 'repo', 'list', '--output=json').catch(() => '[]');
    const entries = flattenLists(JSON.parse(list)).map(({ value }) => value);
    return new Map(
      entries.map((entry) => [peekText(entry, 'name') ?? '', trimTrailingSlash(peekText(entry, 'url') ?? '')]),
    );
  });
}

/**
 * Downloads a chart with `helm pull`, if `--allow-remote` allows its address. Otherwise the chart is reported as not
 * sized, with a reason that starts with `reasonPrefix` and ends with `reasonSuffix`.
 */
export async function pullChart(
  session: RenderSession,
  { repository, name, version }: RemoteChart,
  reasonPrefix = 'the chart comes from',
  reasonSuffix = '',
): Promise<Chart> {
  const added = await listHelmRepositories(session);
  const url = isRemote(repository) ? trimTrailingSlash(repository) : added.get(repository.replace(/^@|^alias:/, ''));
  if (url === undefined) {
    throw new NotRenderedError(
      `${reasonPrefix} ${repository}. To fetch it, add that repository to Helm and give its address to --allow-remote${reasonSuffix}`,
    );
  }
  if (!/^\w[\w.+-]*(?:\/\w[\w.+-]*)*$/.test(name)) throw new RenderError(`"${name}" is not the name of a chart.`);
  const { allowRemote = [] } = session.options;
  const isOci = /^oci:/i.test(url);
  if (!isOci || !isAddressAllowed(`${url}/${name}`, allowRemote))
    ensureAllowed(url, allowRemote, reasonPrefix, reasonSuffix);
  if (!/^(?:https?|oci):/i.test(url))
    throw new NotRenderedError(`${reasonPrefix} ${url}, which needs a Helm plugin${reasonSuffix}`);

  return session.once(['helm pull', url, name, version], async () => {
    const cwd = session.run.newFolder();
    const alias = [...added].find(([, address]) => address === url)?.[0];
    if (alias !== undefined)
      await session.once(['helm repo update', alias], () => runHelm(session, cwd, 'repo', 'update', '--', alias));
    const [, digest] = /^@(.*)/.exec(version ?? '') ?? [];
    const flags = [
      ...(version === undefined || digest !== undefined ? [] : [`--version=${version}`]),
      ...(isOci || alias !== undefined ? [] : [`--repo=${url}`]),
    ];
    const place = isOci ? `${url}/` : alias === undefined ? '' : `${alias}/`;
    await runHelm(
      session,
      cwd,
      'pull',
      '--untar',
      ...flags,
      '--',
      place + name + (digest === undefined ? '' : `@${digest}`),
    );
    const folder = readdirSync(cwd).find((entry) => isChart(join(cwd, entry))) ?? name;
    return { tree: new FileTree(cwd, session.options.base, () => undefined), folder: join(cwd, folder) };
  });
}
