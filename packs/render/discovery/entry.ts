import type { Asker, Rendering } from '../rendering';

export const OTHER_FILES = '(other files)';

/** What may be the start of a target. It is one unless another start turns out to use it. */
export interface Entry extends Asker {
  /** The target that gets its objects. */
  readonly name: string;
  readonly folder: string;
  /** The file whose use by another entry shows that this one is no start. A configured target has none. */
  readonly file?: string;
  readonly rank: number;
  /** Files below its folder that no target uses are deployed with it. */
  readonly adopts?: boolean;
  /** What the user should know if it turns out to be a start. */
  readonly caveat?: string;
  readonly render: (into: Rendering) => unknown;
}
