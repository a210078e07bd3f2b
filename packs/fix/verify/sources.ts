import { resolve } from 'node:path';
import type { Edit } from '../../../policies/util/edit';
import { InputError } from '../../../policies/util/input-error';
import { valueAt } from '../../../policies/util/json';
import { formatPath, type Path } from '../../../policies/util/path';
import type { Decoded } from '../../manifests/encoding';
import { FileEditor } from '../../manifests/editing/file-editor';
import { applySplices, type Splice } from '../../manifests/editing/splices';
import type { Document } from '../../manifests/document';
import { readDocuments } from '../../manifests/documents';
import { isJsonFile, readSource } from '../../manifests/files/sources';

/** An edit of one document, which is identified by its file and by the offset at which it starts. */
export interface SourceEdit extends Edit {
  readonly file: string;
  readonly start: number;
}

export interface Change {
  readonly sourceEdits: readonly SourceEdit[];
}

const BROKEN = 'a part of its file cannot be read';

/** The repository's files, with edits held in memory only. File names are relative to the working directory. */
export class Sources {
  private readonly parsed = new Map<string, readonly (Document | InputError)[]>();

  constructor(
    private readonly base: string,
    readonly edited: ReadonlyMap<string, Decoded> = new Map(),
  ) {}

  valueAt(file: string, start: number, path: Path): unknown {
    return valueAt(this.documentAt(file, start)?.value, path);
  }

  /**
   * Returns the files with the changes applied, and the reason for each change that the editor declined. Several
   * changes may ask for the same edit.
   */
  with<Due extends Change>(changes: readonly Due[]): { sources: Sources; declined: Map<Due, string> } {
    const edited = new Map(this.edited);
    const declined = new Map<Due, string>();
    for (const [file, documents] of byObject(changes)) {
      const decoded = this.read(file);
      const editor = new FileEditor(decoded.text);
      const isWhole = !this.documentsOf(file).some((each) => each instanceof InputError);
      const splices: Splice[] = [];
      for (const [start, objects] of documents) {
        const document = isWhole ? this.documentAt(file, start) : undefined;
        const requests = [...objects.values()].map(({ edits, requesters }) => ({
          edits: [...edits.values()],
          requesters,
        }));
        const outcomes = document && editor.together(document, requests);
        for (const request of requests) {
          const outcome = outcomes?.get(request) ?? BROKEN;
          if (typeof outcome !== 'string') splices.push(...outcome);
          else for (const requester of request.requesters) declined.set(requester, outcome);
        }
      }
      edited.set(file, { ...decoded, text: applySplices(decoded.text, splices) });
    }
    return { sources: new Sources(this.base, edited), declined };
  }

  private read(name: string): Decoded {
    return this.edited.get(name) ?? readSource({ name, path: resolve(this.base, name), isNamed: true });
  }

  private documentsOf(name: string): readonly (Document | InputError)[] {
    const isJson = isJsonFile({ name, path: name, isNamed: true });
    const documents = this.parsed.get(name) ?? [...readDocuments(this.read(name).text, isJson)];
    this.parsed.set(name, documents);
    return documents;
  }

  private documentAt(file: string, start: number): Document | undefined {
    return this.documentsOf(file).find(
      (each): each is Document => !(each instanceof InputError) && each.start === start,
    );
  }
}

interface OfObject<Due> {
  readonly edits: Map<string, Edit>;
  readonly requesters: Set<Due>;
}

/** Groups edits by file, document and List item, because the editor takes one group of edits for each object. */
function byObject<Due extends Change>(changes: readonly Due[]): Map<string, Map<number, Map<unknown, OfObject<Due>>>> {
  const files = new Map<string, Map<number, Map<unknown, OfObject<Due>>>>();
  for (const change of changes) {
    for (const { file, start, path, value } of change.sourceEdits) {
      const objects = entry(
        entry(files, file, () => new Map()),
        start,
        () => new Map(),
      );
      const { edits, requesters } = entry(objects, path[0] === 'items' && path[1], () => ({
        edits: new Map(),
        requesters: new Set<Due>(),
      }));
      edits.set(formatPath(path), { path, value });
      requesters.add(change);
    }
  }
  return files;
}

function entry<Key, Value>(map: Map<Key, Value>, key: Key, create: () => NoInfer<Value>): Value {
  const value = map.get(key) ?? create();
  map.set(key, value);
  return value;
}
