import type { Identity } from './identity';
import type { Origin } from './place';

export const FILE_KIND = 'File';

/** Valid input that a host could not render, and so did not size. */
export interface UnsizedInput {
  /** Completes the sentence "… is not sized: ", and says how to get it sized. */
  readonly reason: string;
  /** The command that renders it. It completes the reason, as `Problem.pipeFrom` does a message. */
  readonly pipeFrom?: string;
  /** The address prefix that the run would have to allow. */
  readonly prefix?: string;
  /** The objects that asked for the render, or else the file. */
  readonly subjects: readonly { readonly identity: Identity; readonly origin: Origin }[];
}

/** Gives a file an identity, so that an exemption can name it as `default/PATH`. */
export function fileIdentity(name: string): Identity {
  return { apiVersion: '', kind: FILE_KIND, namespace: null, name };
}
