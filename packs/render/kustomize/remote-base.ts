import type { KustomizeReference } from '../../kustomize/references';
import { fetchRepository } from '../remote/fetch-git';
import { ensureAllowed, isAddressAllowed } from '../remote/addresses';
import type { RenderSession } from '../session';
import type { FileTree } from '../tree';

const HOST = /^(?:[a-z]+:\/\/[^/]*\/|[^/:]+[:/])/i;

interface RemoteBase {
  readonly repository: string;
  readonly folder: string;
  readonly revision: string | undefined;
}

/**
 * Splits a URL into repository and folder as Kustomize does: after `_git/NAME`, at `//`, after `.git`, or else after
 * two path segments.
 */
export function parseRemoteBase(address: string): RemoteBase {
  const [whole = '', query] = address
    .replace(/^git::/i, '')
    .replace(/^github\.com[/:]/i, 'https://github.com/')
    .split('?');
  const host = HOST.exec(whole)?.[0] ?? '';
  const rest = whole.slice(host.length);
  const byCount = /^file:/i.test(host) ? [] : [/^([^/]+\/[^/]+)\/(.*)$/];
  const splits = [/^(.*?_git\/[^/]+)\/*(.*)$/, /^(.*?)\/\/(.*)$/, /^(.*?\.git)(?:\/(.*))?$/, ...byCount];
  const [, path = rest, folder = ''] = splits.map((pattern) => pattern.exec(rest)).find(Boolean) ?? [];
  const parameters = new URLSearchParams(query);
  return { repository: host + path, folder, revision: parameters.get('ref') ?? parameters.get('version') ?? undefined };
}

/**
 * Fetches a remote base if --allow-remote permits it, and returns its folder. Returns undefined for a single file that
 * is permitted, because Kustomize downloads that itself.
 */
export async function fetchRemoteReference(
  session: RenderSession,
  { target, role }: KustomizeReference,
): Promise<{ tree: FileTree; path: string } | undefined> {
  const { options } = session;
  const mayBeFolder = ['resource', 'component', 'generator', 'plugin'].includes(role);
  if (!mayBeFolder || /^https?:\/\/[^?]*\.(?:ya?ml|json)(?:\?|$)/i.test(target)) {
    ensureAllowed(target, options, 'a file comes from');
    return undefined;
  }
  const { repository, folder, revision } = parseRemoteBase(target);
  if (!isAddressAllowed(target, options.allowRemote ?? []))
    ensureAllowed(repository, options, 'a remote base comes from');
  const tree = await fetchRepository(session, repository, revision);
  return { tree, path: tree.folder(folder) };
}
