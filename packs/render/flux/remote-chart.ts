import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import type { JsonObject } from '../../../policies/util/json';
import { CHART_FILE } from '../../manifests/files/charts';
import { peek, peekKind, peekScalar, peekText } from '../fields';
import { pullChart, type Chart, type RemoteChart } from '../helm/pull';
import { NotRenderedError, ToolError } from '../rendering';
import type { RenderSession } from '../session';

const MAX_FILTERED_PULLS = 10;
const MAX_FILTER_MS = 1000;

/** Pulls the chart that a HelmRepository or an OCIRepository gives. `spec` is that of the HelmChart, if there is one. */
export function pullFluxChart(session: RenderSession, source: JsonObject, spec: JsonObject): Promise<Chart> {
  const url = peekText(source, 'spec', 'url') ?? '';
  const isPlainHttp = peek(source, 'spec', 'insecure') === true;
  if (peekKind(source) === 'HelmRepository') {
    const [name = '', version] = [peekText(spec, 'chart'), peekScalar(spec, 'version')];
    return pullChart(session, { repository: url, name, version, isPlainHttp });
  }
  const [, repository = url, name = ''] = /^(.*)\/([^/]+)\/?$/.exec(url) ?? [];
  const [digest, range, filter, tag = 'latest'] = ['digest', 'semver', 'semverFilter', 'tag'].map((key) =>
    peekScalar(source, 'spec', 'ref', key),
  );
  // To Flux, `semver: 1.2` is a range, while Helm would take it for a tag.
  const versions = range?.replace(/^v?\d+(?:\.\d+)?$/, '$&.x');
  const chart = { repository, name, version: digest ?? versions ?? tag, isPlainHttp };
  return digest === undefined && versions !== undefined && filter !== undefined
    ? pullFiltered(session, chart, versions, filter)
    : pullChart(session, chart);
}

/** Helm cannot list tags, so this pulls the versions in the range from the highest down, until one passes the filter. */
async function pullFiltered(
  session: RenderSession,
  remote: RemoteChart,
  range: string,
  filter: string,
): Promise<Chart> {
  let chart: Chart | undefined = await pullChart(session, remote);
  for (let pulls = 1; chart !== undefined && pulls <= MAX_FILTERED_PULLS; pulls++) {
    const version: string = peekScalar(chart.tree.document(join(chart.folder, CHART_FILE))?.value, 'version') ?? '';
    const passes = matchesFilter(version.replace('+', '_'), filter);
    if (passes) return chart;
    if (passes === undefined) break;
    const lower = range.split('||').map((part) => `${part}, <${toUpperBound(version, part)}`);
    chart = await pullChart(session, { ...remote, version: lower.join(' || ') }).catch((error: unknown) => {
      if (error instanceof ToolError) return undefined;
      throw error;
    });
  }
  throw new NotRenderedError(
    `podfit found no version of ${remote.name} that passes its semverFilter. Name a version or a digest in its place.`,
  );
}

/** Helm skips pre-releases unless each bound names one. So below a release, the bound is its last possible pre-release. */
function toUpperBound(version: string, range: string): string {
  const plain = version.replace(/\+.*/, '');
  return /\d-\w/.test(range) && !plain.includes('-') ? `${plain}-${'z'.repeat(20)}` : plain;
}

/** Undefined if the pattern is not valid in JavaScript, or takes too long, which it cannot in Go. */
function matchesFilter(tag: string, pattern: string): boolean | undefined {
  try {
    return runInNewContext('new RegExp(pattern).test(tag)', { tag, pattern }, { timeout: MAX_FILTER_MS }) === true;
  } catch {
    return undefined;
  }
}
