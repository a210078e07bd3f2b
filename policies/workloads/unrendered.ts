// These types describe the kustomizations, charts and templates that a host reads without rendering them.
// policies/rules/unrendered/ has an overview of how they are used, with an example.

/** The objects that a change applies to. An omitted field matches all. `kind` and `name` are regular expressions. */
export interface PatchTarget {
  readonly kind?: string;
  readonly name?: string;
  readonly namespace?: string;
  readonly labels?: Readonly<Record<string, string>>;
}

/**
 * Matches patterns made of words, alternatives and at most three wildcards. Any other pattern could take long to run,
 * so it is not evaluated.
 */
const PLAIN_PATTERN = /^(?!(?:[^*+]*[*+]){4})(?:[\w^$|()-]|\.[*+]?){1,80}$/;

/** Whether the pattern matches only its own text. */
export function isLiteralPattern(pattern: string): boolean {
  return /^[\w-]+$/.test(pattern);
}

/** A pattern that is not evaluated is assumed to match. */
export function mayMatch(pattern: string | undefined, text: string): boolean {
  return matchPattern(pattern, text) ?? true;
}

/** Matches the whole text, as Kustomize does. Returns undefined for a pattern that is not evaluated. */
export function matchPattern(pattern: string | undefined, text: string): boolean | undefined {
  if (pattern === undefined || pattern === text) return true;
  if (isLiteralPattern(pattern)) return false;
  try {
    return PLAIN_PATTERN.test(pattern) ? new RegExp(`^(?:${pattern})$`).test(text) : undefined;
  } catch {
    return undefined;
  }
}

export function mayBeAutoscaler(kind: string | undefined): boolean {
  return ['HorizontalPodAutoscaler', 'ScaledObject'].some((known) => mayMatch(kind, known));
}

export function changesAutoscaler({ field, target }: OverlayChange): boolean {
  return field === 'replicas' && mayBeAutoscaler(target?.kind);
}

/** What rendering may do to an object. `value` is set if the source states it. */
export type OverlayEffect =
  | { readonly field: 'namespace'; readonly value?: string }
  | { readonly field: 'name'; readonly prefix: string; readonly suffix: string }
  | {
      readonly field: 'annotations' | 'labels';
      readonly pairs: Readonly<Record<string, string>>;
      readonly reachesPod: boolean;
    }
  | { readonly field: 'replicas'; readonly value?: number }
  /** The change cannot fix an existing container, but may add one. `names` lists the candidates, if they are known. */
  | { readonly field: 'containers'; readonly names?: readonly string[] }
  /** The change touches a field that sizing reads on every platform. */
  | { readonly field: 'size' }
  /** The change touches other fields, which a platform may read. `words` are the keys and names that it mentions. */
  | { readonly field: 'other'; readonly words: readonly string[] };

export type OverlayChange = OverlayEffect & {
  readonly target?: PatchTarget;
  /** The file that contains the change, if it is a patch. */
  readonly file?: string;
};

/** Objects that rendering would add, and that the host has not read. */
export interface HiddenObjects {
  /** Completes the sentence "… is not sized: ", without the full stop. */
  readonly reason: string;
  readonly file?: string;
  /** The objects' kinds, if all are known. */
  readonly kinds?: readonly string[];
}

/** What a host knows about a kustomization, chart or template without rendering it. Each gives at most one finding. */
export interface UnrenderedSource {
  readonly file: string;
  /** The line, if the cause is at a single location in the file. */
  readonly line?: number;
  /** A sentence that says how to check the rendered result. */
  readonly advice: string;
  /** The command that renders it. It completes the advice, as `Problem.pipeFrom` does a message. */
  readonly pipeFrom?: string;
  readonly changes: readonly OverlayChange[];
  readonly hidden: readonly HiddenObjects[];
}

/** The overlays that an object passes through on one route to a cluster, innermost first. */
export type OverlayChain = readonly UnrenderedSource[];
