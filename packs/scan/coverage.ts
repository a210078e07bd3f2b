import { basename } from 'node:path';
import type { Coverage } from '../../policies/report/coverage';
import type { Report } from '../../policies/report/report';
import { notSized } from '../../policies/rules/not-sized';
import type { Config } from '../../policies/settings/config';
import type { Inventory } from '../../policies/workloads/inventory';
import { KUSTOMIZATION_FILES } from '../kustomize/file';
import { CHART_FILE } from '../manifests/files/charts';

const RELEASE_KINDS = ['HelmRelease', 'HelmChart', 'Kustomization', 'ResourceSet'];

/**
 * Counts the Applications, releases, kustomizations and charts that were read but not rendered. A kustomization or a
 * chart still counts as sized if rendering it could not change the result, which is so if it has no finding.
 */
export function countUnrendered(inventory: Inventory, { findings }: Report, { levels }: Config): Coverage {
  const isBuildFile = (file: string): boolean => [CHART_FILE, ...KUSTOMIZATION_FILES].includes(basename(file));
  const files = [...new Set(inventory.unrendered.map(({ file }) => file))].filter(isBuildFile);
  const reported = new Set(findings.flatMap(({ rule, file }) => (rule === notSized.id ? file : [])));
  const sized = levels.get(notSized.id) === 'off' ? 0 : files.filter((file) => !reported.has(file)).length;
  const releases = inventory.opaque.filter(
    ({ identity }) => !identity.isUnrendered && RELEASE_KINDS.includes(identity.kind),
  );
  return { sized, notSized: files.length - sized + releases.length + inventory.unrenderedDeployers };
}
