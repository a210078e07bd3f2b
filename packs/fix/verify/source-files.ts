import { resolve } from 'node:path';
import type { Edit } from '../../../policies/util/edit';
import { getOrCreate } from '../../../policies/util/group-by';
import { InputError } from '../../../policies/util/input-error';
import { getValueAt } from '../../../policies/util/json';
import { formatPath, type Path } from '../../../policies/util/path';
import type { DecodedText } from '../../manifests/encoding';
import { readBlockDocument } from '../../manifests/block-scalar';
import { explainGenerated } from '../../manifests/generated';
import { FileEditor } from '../../manifests/editing/file-editor';
import { applySplices, type Splice } from '../../manifests/editing/splices';
import type { DocumentText, ManifestDocument } from '../../manifests/document';
import { readDocuments } from '../../manifests/documents';
import { isJsonFile, readSource } from '../../manifests/files/sources';
import type { FileChange } from '../save-files';

/** An edit of one document, which is identified by its file and by the offset at which it starts. */
export interface SourceEdit extends Edit {
  readonly file: string;
  readonly start: number;
  /** Present if the field is a Helm value: its key in the release's values. */
  readonly helmKey?: Path;
}

export interface SourceEditRequest {
  readonly sourceEdits: readonly SourceEdit[];
}

const UNREADABLE_FILE = 'a part of its file cannot be read';

/** The repository's files, with edits held in memory only. File names are relative to the working directory. */
export class SourceFiles {
  private readonly parsed = new Map<string, readonly (ManifestDocument | InputError)[]>();
  private readonly editors = new Map<string, FileEditor>();
  private readonly generated = new Map<string, string | undefined>();

  constructor(
    private readonly base: string,
    readonly edited: ReadonlyMap<string, DecodedText> = new Map(),
    /** Each file as it was first read. All edited versions share this map. */
    private readonly originals = new Map<string, DecodedText>(),
  ) {}

  listChanges(): FileChange[] {
    return [...this.edited]
      .map(([name, { text }]) => ({ name, before: this.readOriginal(name), after: text }))
      .filter(({ before, after }) => before.text !== after);
  }

  valueAt(file: string, start: number, path: Path): unknown {
    return getValueAt(this.findDocument(file, start)?.value, path);
  }

  /** Says why an edit would be declined, without computing it. */
  findSkipReason({ file, start, path, value }: SourceEdit): string | undefined {
    const generated = getOrCreate(this.generated, file, () => explainGenerated(this.read(file).text));
    const document = this.findEditableDocument(file, start);
    if (document === undefined) return UNREADABLE_FILE;
    return generated ?? this.getEditor(file).findSkipReason(document, [{ path, value }]);
  }

  /**
   * Returns the files with the changes applied, and the reason for each change that the editor declined. Several
   * changes may ask for the same edit.
   */
  withEdits<Requester extends SourceEditRequest>(
    changes: readonly Requester[],
  ): { sources: SourceFiles; rejected: Map<Requester, string> } {
    const edited = new Map(this.edited);
    const rejected = new Map<Requester, string>();
    for (const [file, documents] of groupEditsByObject(changes)) {
      const decoded = this.read(file);
      const splices: Splice[] = [];
      for (const [start, objects] of documents) {
        const document = this.findEditableDocument(file, start);
        const requests = [...objects.values()].map(({ edits, requesters }) => ({
          edits: [...edits.values()],
          requesters,
        }));
        const isValues = requests.some(({ edits }) => edits.some(({ helmKey }) => helmKey));
        const outcomes = document && this.getEditor(file).editTogether(document, requests, isValues);
        for (const request of requests) {
          const outcome = outcomes?.get(request) ?? UNREADABLE_FILE;
          if (typeof outcome !== 'string') splices.push(...outcome);
          else for (const requester of request.requesters) rejected.set(requester, outcome);
        }
      }
      edited.set(file, { ...decoded, text: applySplices(decoded.text, splices) });
    }
    return { sources: new SourceFiles(this.base, edited, this.originals), rejected };
  }

  private read(name: string): DecodedText {
    return this.edited.get(name) ?? this.readOriginal(name);
  }

  private readOriginal(name: string): DecodedText {
    const decoded = this.originals.get(name) ?? readSource({ name, path: resolve(this.base, name), isNamed: true });
    this.originals.set(name, decoded);
    return decoded;
  }

  private getDocuments(name: string): readonly (ManifestDocument | InputError)[] {
    const isJson = isJsonFile({ name, path: name, isNamed: true });
    const documents = this.parsed.get(name) ?? [...readDocuments(this.read(name).text, isJson)];
    this.parsed.set(name, documents);
    return documents;
  }

  private getEditor(file: string): FileEditor {
    return getOrCreate(this.editors, file, () => new FileEditor(this.read(file).text));
  }

  private findEditableDocument(file: string, start: number): DocumentText | undefined {
    const documents = this.getDocuments(file);
    if (documents.some((each) => each instanceof InputError)) return undefined;
    // A values file may hold nothing but comments.
    const isEmpty = (documents as ManifestDocument[]).every(({ value }) => value === null);
    return isEmpty ? { start: this.read(file).text.length, text: '' } : this.findDocument(file, start);
  }

  /** An offset at which no document starts is that of YAML inside a string, such as an inline patch. */
  private findDocument(file: string, start: number): ManifestDocument | undefined {
    const isThere = (each: ManifestDocument | InputError): each is ManifestDocument =>
      !(each instanceof InputError) && each.start === start;
    return this.getDocuments(file).find(isThere) ?? readBlockDocument(this.read(file).text, start);
  }
}

interface ObjectEdits<Requester> {
  readonly edits: Map<string, SourceEdit>;
  readonly requesters: Set<Requester>;
}

/** Groups edits by file, document and List item, because the editor takes one group of edits for each object. */
function groupEditsByObject<Requester extends SourceEditRequest>(
  changes: readonly Requester[],
): Map<string, Map<number, Map<unknown, ObjectEdits<Requester>>>> {
  const files = new Map<string, Map<number, Map<unknown, ObjectEdits<Requester>>>>();
  for (const change of changes) {
    for (const edit of change.sourceEdits) {
      const { file, start, path } = edit;
      const objects = getOrCreate(
        getOrCreate(files, file, () => new Map()),
        start,
        () => new Map(),
      );
      const { edits, requesters } = getOrCreate(objects, path[0] === 'items' && path[1], () => ({
        edits: new Map(),
        requesters: new Set<Requester>(),
      }));
      edits.set(formatPath(path), edit);
      requesters.add(change);
    }
  }
  return files;
}
