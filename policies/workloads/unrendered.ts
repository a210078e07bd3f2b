/** The objects that a change is aimed at. What is left out matches all. `kind` and `name` are regular expressions. */
export interface Aim {
  readonly kind?: string;
  readonly name?: string;
  readonly namespace?: string;
  readonly labels?: Readonly<Record<string, string>>;
}

/** Words, alternatives and a few wildcards. Any other pattern could take long to run, and is taken to match. */
const PLAIN_PATTERN = /^(?!(?:[^*+]*[*+]){4})(?:[\w^$|()-]|\.[*+]?){1,80}$/;

export function mayMatch(pattern: string | undefined, text: string): boolean {
  if (pattern === undefined || pattern === text) return true;
  if (/^[\w-]+$/.test(pattern)) return false;
  try {
    return !PLAIN_PATTERN.test(pattern) || new RegExp(`^(?:${pattern})$`).test(text);
  } catch {
    return true;
  }
}

/** What a render may do to an object. A value is there where the source states it. */
export type Effect =
  | { readonly field: 'namespace'; readonly value?: string }
  | { readonly field: 'name'; readonly prefix: string; readonly suffix: string }
  | {
      readonly field: 'annotations' | 'labels';
      readonly pairs: Readonly<Record<string, string>>;
      readonly reachesPod: boolean;
    }
  | { readonly field: 'replicas'; readonly value?: number }
  /** It mends nothing, but may add a container: one of `names`, where those are known. */
  | { readonly field: 'containers'; readonly names?: readonly string[] }
  /** Anything that sizing reads on every platform. */
  | { readonly field: 'size' }
  /** A platform may read some of what it touches. `words` are the keys and names there. */
  | { readonly field: 'other'; readonly words: readonly string[] };

export type Change = Effect & {
  readonly aim?: Aim;
  /** The file that holds it, for a patch. */
  readonly file?: string;
};

/** Objects that a render brings in, and that the host has not read. */
export interface Hidden {
  /** Ends the sentence "… is not sized: ", without the full stop. */
  readonly reason: string;
  readonly file?: string;
  /** Their kinds, where all are known. */
  readonly kinds?: readonly string[];
}

/** What a host knows of a kustomization, a chart or a template without rendering it. Each gives one finding at most. */
export interface Unrendered {
  readonly file: string;
  /** For a cause that is one place in the file. */
  readonly line?: number;
  /** A sentence on how to check the result. */
  readonly advice: string;
  readonly changes: readonly Change[];
  readonly hidden: readonly Hidden[];
}

/** What an object passes through on one of its ways to a cluster, innermost first. */
export type Passage = readonly Unrendered[];
