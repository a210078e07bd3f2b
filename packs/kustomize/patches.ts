import { peekList, peek, peekText } from '../../policies/kubernetes/field-reader';
import type { Path } from '../../policies/util/path';
import { PATCH_LISTS } from './fields';
import { isInline } from './references';

/** One term of a label selector, such as `tier=web` or `tier!=web`. */
export interface SelectorTerm {
  readonly key: string;
  readonly value: string;
  readonly isNegated: boolean;
}

/** The objects that a patch or a replacement applies to. `kind`, `name` and `namespace` are regular expressions. */
export interface KustomizeSelector {
  readonly kind: string | undefined;
  readonly name: string | undefined;
  readonly namespace: string | undefined;
  /** A term is undefined if podfit does not evaluate its form, as with `tier in (web)`. */
  readonly labels: readonly (SelectorTerm | undefined)[];
  readonly annotations: readonly (SelectorTerm | undefined)[];
}

/** One patch of a kustomization, in any of the forms that Kustomize takes. */
export interface PatchEntry {
  /** The field that holds `text`. */
  readonly field: Path;
  /** The patch itself if it is inline, and otherwise its path or URL. */
  readonly text: string;
  readonly isInline: boolean;
  /** Without a target, a strategic merge patch applies to the object that it names. */
  readonly target: KustomizeSelector | undefined;
}

/** Lists the patches in a kustomization's normalized fields. */
export function findPatches(fields: unknown): PatchEntry[] {
  return PATCH_LISTS.flatMap((list) =>
    peekList(fields, list).flatMap((entry, index): PatchEntry | [] => {
      if (typeof entry === 'string') {
        const inline = isInline({ role: 'patch', target: entry });
        return { field: [list, index], text: entry, isInline: inline, target: undefined };
      }
      const key = peekText(entry, 'path') === undefined ? 'patch' : 'path';
      const [text, selector] = [peekText(entry, key), peek(entry, 'target')];
      const target = selector == null ? undefined : readSelector(selector);
      return text === undefined ? [] : { field: [list, index, key], text, isInline: key === 'patch', target };
    }),
  );
}

export function readSelector(selector: unknown): KustomizeSelector {
  const [kind, name, namespace] = ['kind', 'name', 'namespace'].map((key) => peekText(selector, key));
  const readTerms = (key: string): KustomizeSelector['labels'] =>
    peekText(selector, key)?.split(',').map(parseTerm) ?? [];
  return { kind, name, namespace, labels: readTerms('labelSelector'), annotations: readTerms('annotationSelector') };
}

function parseTerm(term: string): SelectorTerm | undefined {
  const [, key, operator, value = ''] = /^\s*([\w./-]+)\s*(==?|!=)\s*([\w.-]*)\s*$/.exec(term) ?? [];
  return key === undefined ? undefined : { key, value, isNegated: operator === '!=' };
}

/** Splits the `path` or `from` of a JSON Patch operation into its keys. */
export function splitPointer(operation: unknown, key: 'path' | 'from'): string[] {
  const steps = (peekText(operation, key) ?? '').split('/').slice(1);
  return steps.map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
}
