import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import type { JsonObject } from '../../../policies/util/json';
import { getGroupKind, peek, peekList, peekText } from '../fields';
import type { RenderSession } from '../session';
import { listBuiltInKinds } from './built-in-apis';

/** Helm unpacks no more than this. */
const MAX_ARCHIVE_BYTES = 100 * 2 ** 20;
const DOTTED_NAME = /(?<![a-z\d.-])[a-z\d-]+(?:\.[a-z\d-]+)+/g;

/** Lists the kinds that a CustomResourceDefinition serves, as `group/version/Kind`. Any other object gives none. */
export function listCrdKinds(object: JsonObject): string[] {
  if (getGroupKind(object) !== 'apiextensions.k8s.io/CustomResourceDefinition') return [];
  const [group, kind] = [peekText(object, 'spec', 'group'), peekText(object, 'spec', 'names', 'kind')];
  return peekList(object, 'spec', 'versions')
    .filter((version) => peek(version, 'served') !== false)
    .map((version) => [group, peekText(version, 'name'), kind].join('/'))
    .filter((api) => /^[\w.-]+\/\w+\/\w+$/.test(api));
}

/**
 * Lists the API groups that a chart may ask `.Capabilities.APIVersions` about: every dotted name in its files and
 * values, if it uses that field at all. Other CRDs are not passed to Helm, so they cause no second render.
 */
export async function listAskedGroups(
  session: RenderSession,
  files: readonly string[],
  valuesTexts: readonly string[],
): Promise<Set<string>> {
  const scan = (texts: readonly string[]): { asks: boolean; names: string[] } => ({
    asks: texts.some((text) => text.includes('APIVersions')),
    names: [...new Set(texts.flatMap((text) => text.match(DOTTED_NAME) ?? []))],
  });
  const chart = await session.once(['API groups', files], () => Promise.resolve(scan(files.map(readChartFile))));
  const values = scan(valuesTexts);
  return new Set(chart.asks || values.asks ? [...chart.names, ...values.names] : []);
}

function readChartFile(path: string): string {
  const content = readFileSync(path);
  if (!/\.(?:tgz|tar\.gz)$/.test(path)) return content.toString('latin1');
  try {
    return gunzipSync(content, { maxOutputLength: MAX_ARCHIVE_BYTES }).toString('latin1');
  } catch {
    // Helm reports the broken archive.
    return '';
  }
}

export function isInGroups(api: string, groups: ReadonlySet<string>): boolean {
  return groups.has(api.slice(0, api.indexOf('/')));
}

/** Lists what a cluster's discovery shows Helm: each kind as `group/version/Kind`, and each `group/version`. */
export function listClusterApis(
  { options }: RenderSession,
  kubernetesVersion: string,
  customKinds: readonly string[],
): string[] {
  const apis = [...listBuiltInKinds(kubernetesVersion), ...(options.apiVersions ?? []), ...customKinds];
  return [...new Set(apis.flatMap((api) => [api.replace(/\/[A-Z]\w*$/, ''), api]))].sort();
}
