import { join } from 'node:path';
import type { JsonObject } from '../../../policies/util/json';
import { peekKind, peekName } from '../fields';
import type { NotRenderedError, SourceLocation } from '../rendering';
import type { ToolInput } from '../tools/tool-input';

const MARKER_KIND = 'PodfitMissingDependency';

/** A dependency that podfit may not fetch, and has replaced with an empty chart. */
export interface MissingDependency {
  readonly error: NotRenderedError;
  readonly location: SourceLocation | undefined;
  /** The parent takes values from it through `import-values`, so the parent's own objects may depend on it. */
  readonly exportsValues: boolean;
}

/**
 * Adds an empty chart in the place of a dependency, since Helm refuses a chart that lacks one, even a disabled one. It
 * writes a marker with its `index`. The marker is in the output only if Helm finds the dependency enabled.
 */
export function addEmptyChart(input: ToolInput, to: string, name: string, range: string, index: number): void {
  // The lowest version in the range satisfies all usual ranges. If it does not, the dependency counts as enabled.
  const [, major = '0', minor = '0', patch = '0', suffix = ''] =
    /(\d+)(?:\.(\d+))?(?:\.(\d+)(-[\w.-]+)?)?/.exec(range) ?? [];
  const version = `${major}.${minor}.${patch}${suffix}`;
  input.addText(join(to, 'Chart.yaml'), JSON.stringify({ apiVersion: 'v2', name, version }));
  const marker = { apiVersion: 'v1', kind: MARKER_KIND, metadata: { name: String(index) } };
  input.addText(join(to, 'templates', 'marker.yaml'), JSON.stringify(marker));
}

/** Returns the dependency whose empty chart wrote this object, if it is a marker. */
export function findMarkedDependency(
  object: JsonObject,
  missing: readonly MissingDependency[],
): MissingDependency | undefined {
  return peekKind(object) === MARKER_KIND ? missing[Number(peekName(object))] : undefined;
}
