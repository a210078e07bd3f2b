import { peek, peekText } from '../../../policies/kubernetes/field-reader';
import type { Report, WorkloadReport } from '../../../policies/report/report';
import type { Finding, Level } from '../../../policies/rules/finding';
import { tryParseValues } from '../../manifests/files/ancestors';
import type { ResourceListItem } from './resource-list';

/** An entry of a ResourceList's `results`, which is how a KRM function reports to Kustomize or kpt. */
export interface KrmResult {
  readonly message: string;
  readonly severity: Level;
  readonly resourceRef?: Readonly<Record<'apiVersion' | 'kind' | 'name' | 'namespace', string | undefined>>;
  readonly field?: { readonly path: string };
  readonly file?: { readonly path: string; readonly index?: number };
  readonly tags?: { readonly rule: string };
}

/** Finds the item that holds a line of the ResourceList. Items that share a line are told apart by kind and name. */
export function findItemAtLine(
  items: readonly ResourceListItem[],
  line: number | undefined,
  workload?: WorkloadReport,
): unknown {
  const start = items.findLast((item) => item.line <= (line ?? 0))?.line;
  const onLine = items.flatMap((item) => (item.line === start ? [item.value] : []));
  if (onLine.length === 1) return onLine[0];
  return onLine.find((value) => {
    const { kind, name, namespace = workload?.namespace } = toResourceRef(value);
    return kind === workload?.kind && name === workload?.name && namespace === workload?.namespace;
  });
}

function toResourceRef(item: unknown): NonNullable<KrmResult['resourceRef']> {
  return {
    apiVersion: peekText(item, 'apiVersion'),
    kind: peekText(item, 'kind'),
    name: peekText(item, 'metadata', 'name'),
    namespace: peekText(item, 'metadata', 'namespace'),
  };
}

/**
 * Reads an item's file from its annotations. kpt always records it, and Kustomize does with `buildMetadata:
 * [originAnnotations]`.
 */
export function readItemFile(item: unknown): KrmResult['file'] {
  const annotations = peek(item, 'metadata', 'annotations');
  const readAnnotation = (key: string): string | undefined =>
    peekText(annotations, `internal.config.kubernetes.io/${key}`) ??
    peekText(annotations, `config.kubernetes.io/${key}`);
  const origin = peekText(tryParseValues(readAnnotation('origin'))?.[0], 'path');
  if (origin !== undefined) return { path: origin };
  const [path, index = ''] = [readAnnotation('path'), readAnnotation('index')];
  return path === undefined ? undefined : { path, index: /^\d+$/.test(index) ? Number(index) : undefined };
}

/** Converts a report's findings, notes and errors to KRM results. */
export function toKrmResults({ workloads, findings, errors }: Report, items: readonly ResourceListItem[]): KrmResult[] {
  const describeItem = (item: unknown): Pick<KrmResult, 'resourceRef' | 'file'> =>
    item === undefined ? {} : { resourceRef: toResourceRef(item), file: readItemFile(item) };
  const toResult = ({ message, level, rule, path }: Finding, item: unknown): KrmResult => ({
    message,
    severity: level,
    ...describeItem(item),
    // A finding with no item, such as one on a budget, has a path in the settings and not in an object.
    field: item === undefined || path === undefined ? undefined : { path },
    tags: { rule },
  });
  return [
    ...workloads.flatMap((workload) => {
      const item = findItemAtLine(items, workload.line, workload);
      const notes = (workload.notes ?? []).map((message): KrmResult => ({
        message,
        severity: 'info',
        ...describeItem(item),
      }));
      return [...workload.findings.map((finding) => toResult(finding, item)), ...notes];
    }),
    ...findings.map((finding) => toResult(finding, findItemAtLine(items, finding.line))),
    ...errors.map(({ message, line }): KrmResult => ({
      message,
      severity: 'error',
      ...describeItem(findItemAtLine(items, line)),
    })),
  ];
}
