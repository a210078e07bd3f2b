import type { Requester, Rendering } from '../rendering';

/** The name of the target that holds the files which no other target uses. */
export const OTHER_FILES = '(other files)';

/** `files` are read as they are written. `unused` is input that is only reported, such as a patch that nothing lists. */
export type CandidateType = 'configured' | 'flux-cluster' | 'kustomization' | 'chart' | 'files' | 'unused';

/** Something that may be the root of a target, such as a chart. It is a root unless another root's render uses it. */
export interface TargetCandidate extends Requester {
  readonly type: CandidateType;
  /** The name of the target that gets its objects. */
  readonly name: string;
  /**
   * Set if only its place groups it with other candidates, as for an unnamed entry of `targets` or a loose file of Flux
   * objects. If they turn out to be different environments, this tells them apart in the names of their targets.
   */
  readonly label?: string;
  readonly folder: string;
  /**
   * If another render uses this file, the candidate is not a root. A configured target has none, so it is always one.
   */
  readonly file?: string;
  readonly rank: number;
  /** What decides its render besides files, such as the values in the setting `targets`. */
  readonly definition?: unknown;
  /** Files below its folder that no target uses become part of its target. */
  readonly includesUnusedFiles?: boolean;
  /** `crdKinds` are the kinds that the CRDs of its target define, for its charts. */
  readonly render: (into: Rendering, crdKinds: readonly string[]) => unknown;
}

/** Identifies the candidates that are rendered together, from one pass of discovery to the next. */
export function getRootId([first]: readonly TargetCandidate[]): string {
  return JSON.stringify([first?.name, first?.folder]);
}
