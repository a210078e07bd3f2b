import type { Place } from '../../policies/workloads/place';
import type { Document, Part } from '../manifests/document';
import type { InputFile } from './files';
import { splicerFor } from '../manifests/editing/edit-document';
import { SEALED, sealsIn } from '../manifests/editing/sops';
import type { Splicer } from '../manifests/editing/splicer';

const BROKEN = 'a part of the file could not be read';

/** Foresees which edits of one file `fix` would decline, so that no report marks them. It makes no splice. */
export class Declines {
  /** Known once the file is read, and so before any finding is. */
  isWhole = true;
  private readonly isSealed: (document: Part) => boolean;
  /** Workloads are judged in their order, so one document is kept open. */
  private opened: { readonly part: Part; readonly splicer: Splicer | undefined } | undefined;

  constructor({ decoded, source }: InputFile) {
    this.isSealed = sealsIn(decoded?.text ?? '', source.isPipe);
  }

  /** It does not keep the document's value. */
  in({ start, text, hasAliases }: Document): Place['obstacleAt'] {
    const part = { start, text };
    return (_path, editsOf) => {
      if (!this.isWhole) return BROKEN;
      if (this.isSealed(part)) return SEALED;
      if (!hasAliases) return undefined;
      if (this.opened?.part !== part) this.opened = { part, splicer: splicerFor(text) };
      return this.opened.splicer?.obstacleTo(editsOf());
    };
  }
}
