import { join } from 'node:path';
import { peekText } from '../fields';
import { flattenLists } from '../objects';
import type { RenderSession } from '../session';
import type { ToolAccess } from '../tools/environment';
import { summarizeToolError } from '../tools/error-summary';

export function runHelm(
  session: RenderSession,
  args: readonly string[],
  cwd = session.run.newFolder(),
  access: ToolAccess = 'logins',
): Promise<string> {
  const explain = (stderr: string): string => summarizeToolError(stderr, []);
  return session.run.runner.run({ tool: 'helm', args, cwd, access, explain });
}

export function trimTrailingSlash(address: string): string {
  return address.replace(/\/+$/, '');
}

/** Maps the name of each repository that the user has added to Helm to its URL. */
export function listHelmRepositories(session: RenderSession): Promise<Map<string, string>> {
  return session.run.once(['helm repo list'], async () => {
    if (!session.options.allowRemote?.length) return new Map<string, string>();
    // `helm repo list` fails if there are no repositories.
    const list = await runHelm(session, ['repo', 'list', '--output=json']).catch(() => '[]');
    const entries = flattenLists(JSON.parse(list)).map(({ value }) => value);
    return new Map(
      entries.map((entry) => [peekText(entry, 'name') ?? '', trimTrailingSlash(peekText(entry, 'url') ?? '')]),
    );
  });
}

/**
 * Downloads a repository's index.yaml once in a run, and returns the name and the flags with which `helm pull` finds it.
 * Helm has a login only for a repository that the user has added. Any other is added to a temporary configuration.
 */
export function loadRepositoryIndex(session: RenderSession, url: string): Promise<{ name: string; flags: string[] }> {
  return session.run.once(['helm index', url], async () => {
    const added = [...(await listHelmRepositories(session))].find(([, address]) => address === url)?.[0];
    const folder = session.run.newFolder();
    const flags = [`--repository-cache=${folder}`];
    if (added === undefined) flags.push(`--repository-config=${join(folder, 'repositories.yaml')}`);
    const args = added === undefined ? ['add', ...flags, '--', 'remote', url] : ['update', ...flags, '--', added];
    await runHelm(session, ['repo', ...args], folder);
    return { name: added ?? 'remote', flags };
  });
}
