import type { Place } from '../../policies/workloads/place';
import type { ManifestDocument, DocumentText } from '../manifests/document';
import type { InputFile } from './files';
import { createSplicer } from '../manifests/editing/edit-document';
import { SOPS_ENCRYPTED, createSopsCheck } from '../manifests/editing/sops';
import type { Splicer } from '../manifests/editing/splicer';

const BROKEN = 'a part of the file could not be read';

/** Foresees which edits of one file `fix` would decline, so that no report marks them. It makes no splice. */
export class FixSkipReasons {
  /** Known once the file is read, and so before any finding is. */
  isComplete = true;
  private readonly isEncrypted: (document: DocumentText) => boolean;
  /** Workloads are judged in their order, so one document is kept open. */
  private opened: { readonly part: DocumentText; readonly splicer: Splicer | undefined } | undefined;

  constructor({ decoded, source }: InputFile) {
    this.isEncrypted = createSopsCheck(decoded?.text ?? '', source.isPipe);
  }

  /** It does not keep the document's value. */
  forDocument({ start, text, hasAliases }: ManifestDocument): Place['findSkipReason'] {
    const part = { start, text };
    return (getEdits) => {
      if (!this.isComplete) return BROKEN;
      if (this.isEncrypted(part)) return SOPS_ENCRYPTED;
      if (!hasAliases) return undefined;
      if (this.opened?.part !== part) this.opened = { part, splicer: createSplicer(text) };
      return this.opened.splicer?.findSkipReason(getEdits());
    };
  }
}
