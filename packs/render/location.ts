import type { JsonObject } from '../../policies/util/json';
import type { Path } from '../../policies/util/path';

/** A field of plain YAML, which can be edited: its document's offset in the file, and its path in that document. */
export interface DocumentField {
  readonly start: number;
  readonly path: Path;
}

/** A file of the checkout, and optionally a position in it. */
export interface SourceLocation {
  /** The path relative to the working directory. */
  readonly file: string;
  readonly line?: number;
  /** The field itself. If it is missing, this is where it would be added. */
  readonly field?: DocumentField;
  /** Why `podfit fix` cannot change the field. */
  readonly skipReason?: string;
  /** Present for the requests and limits that a chart renders. */
  readonly helm?: HelmSource;
}

/** Finds where a field of a rendered object is written. The result is undefined if its source was downloaded. */
export type Locate = (path: Path) => SourceLocation | undefined;

/** How a chart gets a field from its values. */
export interface HelmSource {
  readonly release: ReleaseValues;
  /** A sentence for a finding, which names the key or says why there is none. */
  readonly remark: string;
  /** The key that sets the field, from the root of the release's values. */
  readonly key?: Path;
  /** The object of each field of the release that the key sets, this field included. */
  readonly users?: readonly JsonObject[];
  /** The field holds more than the value, as in `{{ .Values.memory }}Mi`. */
  readonly isComputed?: boolean;
  /** The key's `resources` is empty, so the chart uses quantities of its own, which setting the key would replace. */
  readonly replacesDefaults?: boolean;
  /** Present if another render may still find the key. Ask for the location again after it. */
  readonly probe?: () => Promise<void>;
}

/** The layers of one release's values: the defaults of its charts, its values files and its inline values. */
export interface ReleaseValues {
  /** The values.yaml of each of its charts that is in the checkout. */
  readonly defaultFiles: readonly string[];
  /** Finds the last of its layers, which is the one that tells it apart from other releases of the chart. */
  locateRelease(): SourceLocation | undefined;
  /** Lists the places where the key could be given a new value. The one where it is written comes first. */
  listSlots(key: Path): ValueSlot[];
}

export interface ValueSlot {
  readonly file: string;
  readonly line?: number;
  readonly field: DocumentField;
  /** The file is a chart's own values.yaml. */
  readonly isDefault: boolean;
}

export const DOWNLOADED = 'it comes from a download, which podfit does not edit';

/** Says why `podfit fix` cannot write the field at a location, as far as the location alone shows. */
export function explainUneditable(location: SourceLocation | undefined): string | undefined {
  if (location === undefined) return DOWNLOADED;
  return location.skipReason ?? (location.field || location.helm ? undefined : 'a template or a generator writes it');
}
