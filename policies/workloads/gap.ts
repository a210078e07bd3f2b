import type { Identity } from './identity';
import type { Origin } from './place';

export const FILE_KIND = 'File';

/** Why a host that renders left something out, through no fault of the input. */
export interface Gap {
  /** Ends the sentence "… is not sized: ", and says what would size it. */
  readonly reason: string;
  /** What asked for the render: an object, or else a file. */
  readonly subjects: readonly { readonly identity: Identity; readonly origin: Origin }[];
}

/** Lets an exemption name a file, as `default/PATH`. */
export function fileIdentity(name: string): Identity {
  return { apiVersion: '', kind: FILE_KIND, namespace: null, name };
}
