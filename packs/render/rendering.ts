import { relative } from 'node:path';
import { InputError } from '../../policies/util/input-error';
import type { JsonObject } from '../../policies/util/json';
import { readIdentity, type Identity } from '../../policies/workloads/identity';
import { peekKind, peekName, peekNamespace, mergeValues, peekText } from './fields';
import { DOWNLOADED, type Locate, type SourceLocation } from './location';
import { isSystemError, isTempFolderError } from '../util/system-error';

export type { Locate, SourceLocation };

export interface RenderedObject {
  readonly value: JsonObject;
  readonly locate: Locate;
  /** The Flux object that deploys it. */
  readonly byFlux?: Identity;
}

/** Something that podfit could not render although the repository may be correct, such as a chart it may not fetch. */
export interface UnrenderedItem extends Requester {
  /** The cause and the remedy. Items with the same cause have the same text, so that they can be grouped. */
  readonly reason: string;
  /** The address prefix that the run would have to allow. */
  readonly prefix?: string;
  /** A command that renders it, which completes the reason. Of items with the same reason, the first one's is shown. */
  readonly pipeFrom?: string;
}

/** An error that the real deploy would hit too, or a path that podfit refuses to read. */
export interface RenderFailure extends Requester {
  readonly cause: string;
  /** The error concerns the whole run, so it has no subject and no location. */
  readonly isRunWide?: boolean;
  /** The cause is a tool's own message, and the location is only that of the object that requested the render. */
  readonly isToolMessage?: boolean;
  /** The absolute path that could not be read or was refused. Its links are not resolved. */
  readonly path?: string;
}

/** Throwing this records an `UnrenderedItem`. The other errors in this file record a `RenderFailure`. */
export class NotRenderedError extends InputError {
  constructor(
    message: string,
    readonly pipeFrom?: string,
  ) {
    super(message);
  }
}

export class NotAllowedError extends NotRenderedError {
  constructor(
    message: string,
    readonly prefix: string,
  ) {
    super(message);
  }
}

/** An error of the whole run: a tool is missing, or a total limit has been reached. */
export class RunError extends InputError {}

export class RenderError extends InputError {
  constructor(
    message: string,
    readonly location?: SourceLocation,
  ) {
    super(message);
  }
}

export class RefusedPathError extends RenderError {
  constructor(
    message: string,
    readonly refused: string,
  ) {
    super(message);
  }
}

export class ToolError extends RenderError {
  at(location: SourceLocation | undefined): ToolError {
    return new ToolError(this.message, location);
  }
}

/** What requested a render. Its subject and location are the defaults for results that have none. */
export interface Requester {
  /** The Application or Flux object, if one requested the render. */
  readonly subject?: Identity;
  readonly location?: SourceLocation;
}

const CLUSTER_WIDE =
  /^(?:Namespace|Node|PersistentVolume|CustomResourceDefinition|APIService|Cluster\w+|\w+Class|\w+WebhookConfiguration)$/;

/** Collects the objects and the problems of a render. Functions that add to one take it as the parameter `into`. */
export class Rendering {
  objects: RenderedObject[] = [];
  readonly gaps: UnrenderedItem[] = [];
  readonly failures: RenderFailure[] = [];
  /** The real paths of the checkout's files that went into it. */
  readonly usedFiles = new Set<string>();
  /** The kinds that the `crds/` folders of its charts define, as `group/version/Kind`. */
  readonly crdKinds = new Set<string>();
  /** The API groups that its charts may look for in the cluster. */
  readonly askedGroups = new Set<string>();

  /** Runs `work`, and records an input error that it throws in the result. */
  static async capture(work: (into: Rendering) => unknown, requester: Requester = {}): Promise<Rendering> {
    const rendering = new Rendering();
    try {
      await work(rendering);
    } catch (error) {
      rendering.record(error);
    }
    return new Rendering().add(rendering, requester);
  }

  get isComplete(): boolean {
    return this.gaps.length === 0 && this.failures.length === 0;
  }

  record(error: unknown, location?: SourceLocation): void {
    const { code, path } = error as NodeJS.ErrnoException;
    if (isSystemError(error) && isTempFolderError(error)) throw error;
    if (path !== undefined)
      this.failures.push({ cause: `${relative('.', path)} cannot be used (${code ?? ''}).`, location, path });
    else if (!(error instanceof InputError)) throw error;
    else if (error instanceof NotAllowedError)
      this.gaps.push({ reason: error.message, location, prefix: error.prefix });
    else if (error instanceof NotRenderedError)
      this.gaps.push({ reason: error.message, location, pipeFrom: error.pipeFrom });
    else if (error instanceof RefusedPathError)
      this.failures.push({ cause: error.message, location, path: error.refused });
    else if (error instanceof RunError) this.failures.push({ cause: error.message, isRunWide: true });
    else if (error instanceof ToolError && !error.location)
      this.failures.push({ cause: error.message, location, isToolMessage: true });
    else
      this.failures.push({
        cause: error.message,
        location: (error instanceof RenderError && error.location) || location,
      });
  }

  add(other: Rendering, requester: Requester = {}): this {
    const { location } = requester;
    const place = location && { file: location.file, line: location.line, skipReason: DOWNLOADED };
    for (const object of other.objects)
      this.objects.push(place ? { ...object, locate: (path) => object.locate(path) ?? place } : object);
    return this.addAllButObjects(other, requester);
  }

  addAllButObjects(other: Rendering, { subject, location }: Requester = {}): this {
    const { gaps, failures, usedFiles, crdKinds, askedGroups } = other;
    const withDefaults = (item: Requester): Requester => ({
      subject: item.subject ?? subject,
      location: item.location ?? location,
    });
    this.gaps.push(...gaps.map((item) => ({ ...item, ...withDefaults(item) })));
    this.failures.push(...failures.map((item) => (item.isRunWide ? item : { ...item, ...withDefaults(item) })));
    for (const path of usedFiles) this.usedFiles.add(path);
    for (const kind of crdKinds) this.crdKinds.add(kind);
    for (const group of askedGroups) this.askedGroups.add(group);
    return this;
  }

  /** Sets the namespace of namespaced objects that have none, as `kubectl apply --namespace` does. */
  fillNamespace(namespace: string | undefined): this {
    if (namespace === undefined) return this;
    this.objects = this.objects.map((object) =>
      peekNamespace(object.value) !== undefined || CLUSTER_WIDE.test(peekKind(object.value))
        ? object
        : { ...object, value: mergeValues(object.value, { metadata: { namespace } }) },
    );
    return this;
  }
}

export function toRequester({ value, locate }: RenderedObject): Requester {
  return { subject: readIdentity(value, peekText(value, 'apiVersion') ?? '', peekKind(value)), location: locate([]) };
}

/** If several renders give an object with the same key, the last render wins. Objects without a name are all kept. */
export function deduplicateObjects(
  parts: readonly Rendering[],
  keyOf: (object: JsonObject) => string,
): RenderedObject[] {
  if (parts.length === 1) return parts.flatMap(({ objects }) => objects);
  const keyed = parts.flatMap((part) => part.objects.map((object) => ({ part, object, key: keyOf(object.value) })));
  const lastPart = new Map(keyed.map(({ key, part }) => [key, part]));
  return keyed.flatMap(({ part, object, key }) =>
    peekName(object.value) === '' || lastPart.get(key) === part ? object : [],
  );
}
