import type { Edit } from '../util/edit';
import type { Path } from '../util/path';
import type { Passage } from './unrendered';

/** Where something is written, as far as the host knows. */
export interface Origin {
  readonly file?: string;
  readonly line?: number;
  /** The construct's path, in cdk8s. */
  readonly construct?: string;
}

/** Where a value came from. */
export interface Place extends Omit<Origin, 'line'> {
  readonly lineOf?: (path: Path) => number | undefined;
  /** For what was rendered, where a field may come from another file than its object. */
  readonly fileOf?: (path: Path) => string | undefined;
  /** Why the edits that mend the field at a path cannot be written, as where it is shared or is no plain YAML. */
  readonly obstacleAt?: (path: Path, editsOf: () => readonly Edit[]) => string | undefined;
  /** What is applied in one go, where that is no `file`. Without either, no object is a copy of another. */
  readonly stream?: string;
  /** What may change it on its ways to a cluster, where the host does not render. */
  readonly passages?: readonly Passage[];
}

/** A record, and where its object is. `root` leads to that from the value read, which may be a List. */
export type Placed<Item> = Item & { readonly root: Path; readonly place: Place };

/** Its file or construct. Empty where the host has neither. */
export function whereIs({ place }: Placed<object>): string {
  return place.file ?? place.construct ?? '';
}

/** `path` starts at the object. */
export function lineIn({ root, place }: Placed<object>, path: Path = []): number | undefined {
  return place.lineOf?.(root.length === 0 ? path : [...root, ...path]);
}

/** A field's line, and its file if that is not the object's own. */
export function fieldIn(item: Placed<object>, path: Path = []): Origin {
  const file = item.place.fileOf?.([...item.root, ...path]);
  return { file: file === item.place.file ? undefined : file, line: lineIn(item, path) };
}

export function originIn(item: Placed<object>, path?: Path): Origin {
  const { file = item.place.file, line } = fieldIn(item, path);
  return { file, construct: item.place.construct, line };
}
