import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { isChart } from '../../manifests/files/charts';
import { peekText } from '../fields';
import { itemsOf } from '../objects';
import { ensureAllowed, isCovered } from '../remote/addresses';
import { isRemote } from '../../util/is-remote';
import { RenderError, Unrendered } from '../rendering';
import type { Session } from '../session';
import { causeIn } from '../tools/cause';
import { Tree } from '../tree';

export interface Chart {
  readonly tree: Tree;
  readonly folder: string;
}

export interface RemoteChart {
  /** A URL, or `@NAME` for a repository that the user has added to Helm. */
  readonly repository: string;
  readonly name: string;
  readonly version: string | undefined;
}

function helm(session: Session, cwd: string, ...args: string[]): Promise<string> {
  const explain = (stderr: string): string => causeIn(stderr, []);
  return session.runner.run({ tool: 'helm', args, cwd, access: 'logins', explain });
}

function withoutSlash(address: string): string {
  return address.replace(/\/+$/, '');
}

/** Maps the name of each repository that the user has added to its URL. Helm finds its login only by that name. */
function addedRepositories(session: Session): Promise<Map<string, string>> {
  return session.once(['helm repo list'], async () => {
    if (!session.options.allowRemote?.length) return new Map<string, string>();
    // `helm repo list` fails if there are no repositories.
    const list = await helm(session, session.newFolder(), 'repo', 'list', '--output=json').catch(() => '[]');
    const entries = itemsOf(JSON.parse(list)).map(({ value }) => value);
    return new Map(entries.map((entry) => [peekText(entry, 'name') ?? '', withoutSlash(peekText(entry, 'url') ?? '')]));
  });
}

/**
 * Downloads a chart with `helm pull`, if `--allow-remote` allows its address. Otherwise the chart is reported as not
 * sized, with a reason that starts with `reasonPrefix` and ends with `reasonSuffix`.
 */
export async function pullChart(
  session: Session,
  { repository, name, version }: RemoteChart,
  what = 'the chart comes from',
  instead = '',
): Promise<Chart> {
  const added = await addedRepositories(session);
  const url = isRemote(repository) ? withoutSlash(repository) : added.get(repository.replace(/^@|^alias:/, ''));
  if (url === undefined) {
    throw new Unrendered(
      `${what} ${repository}. To fetch it, add that repository to Helm and give its address to --allow-remote${instead}`,
    );
  }
  if (!/^\w[\w.+-]*(?:\/\w[\w.+-]*)*$/.test(name)) throw new RenderError(`"${name}" is not the name of a chart.`);
  const { allowRemote = [] } = session.options;
  const isOci = /^oci:/i.test(url);
  if (!isOci || !isCovered(`${url}/${name}`, allowRemote)) ensureAllowed(url, allowRemote, what, instead);
  if (!/^(?:https?|oci):/i.test(url)) throw new Unrendered(`${what} ${url}, which needs a Helm plugin${instead}`);

  return session.once(['helm pull', url, name, version], async () => {
    const cwd = session.newFolder();
    const alias = [...added].find(([, address]) => address === url)?.[0];
    if (alias !== undefined)
      await session.once(['helm repo update', alias], () => helm(session, cwd, 'repo', 'update', '--', alias));
    const [, digest] = /^@(.*)/.exec(version ?? '') ?? [];
    const flags = [
      ...(version === undefined || digest !== undefined ? [] : [`--version=${version}`]),
      ...(isOci || alias !== undefined ? [] : [`--repo=${url}`]),
    ];
    const place = isOci ? `${url}/` : alias === undefined ? '' : `${alias}/`;
    await helm(
      session,
      cwd,
      'pull',
      '--untar',
      ...flags,
      '--',
      place + name + (digest === undefined ? '' : `@${digest}`),
    );
    const folder = readdirSync(cwd).find((entry) => isChart(join(cwd, entry))) ?? name;
    return { tree: new Tree(cwd, session.options.base, () => undefined), folder: join(cwd, folder) };
  });
}
