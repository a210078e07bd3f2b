import type { Edit } from '../util/edit';
import type { Path } from '../util/path';
import type { HostNames } from './identity';
import type { OverlayChain } from './unrendered';

/** Where something is written, as far as the host knows. */
export interface Origin {
  readonly file?: string;
  readonly line?: number;
  /** The construct's path, in cdk8s. */
  readonly construct?: string;
}

/** Where a value was read from, with functions that locate its fields. */
export interface Place extends Omit<Origin, 'line'>, HostNames {
  readonly getLine?: (path: Path) => number | undefined;
  /** Returns the file of a field in rendered output, which may differ from the file of its object. */
  readonly getFile?: (path: Path) => string | undefined;
  /** For a field that a chart renders, returns the key of the Helm value that sets it, and a sentence that says so. */
  readonly getHelmValue?: (path: Path) => { readonly key?: Path; readonly remark: string } | undefined;
  /**
   * Returns why some edits cannot be written, for example because a field is shared or is not plain YAML.
   */
  readonly findSkipReason?: (getEdits: () => readonly Edit[]) => string | undefined;
  /**
   * Names the objects that are applied together, if that is not a `file`. With neither, no object overwrites another.
   */
  readonly stream?: string;
  /** The overlays that may change the value before it reaches a cluster, if the host does not render them. */
  readonly overlayChains?: readonly OverlayChain[];
}

/** A record with the location of its object. `root` is the object's path within the value read, which may be a List. */
export type Placed<Item> = Item & { readonly root: Path; readonly place: Place };

/** Returns an empty string if the host knows neither. */
export function getLocationPath({ place }: Placed<object>): string {
  return place.file ?? place.construct ?? '';
}

/** Returns the line of a field. `path` is relative to the object. */
export function getFieldLine({ root, place }: Placed<object>, path: Path = []): number | undefined {
  return place.getLine?.(root.length === 0 ? path : [...root, ...path]);
}

/** Returns a field's line, and its file if that differs from the object's file. */
export function locateField(item: Placed<object>, path: Path = []): Origin {
  const file = item.place.getFile?.([...item.root, ...path]);
  return { file: file === item.place.file ? undefined : file, line: getFieldLine(item, path) };
}

/** Returns the file, construct and line of a field, or of the object if no path is given. */
export function getOrigin(item: Placed<object>, path?: Path): Origin {
  const { file = item.place.file, line } = locateField(item, path);
  return { file, construct: item.place.construct, line };
}
