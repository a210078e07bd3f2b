import type { Edit } from '../util/edit';
import { isList } from '../util/json';
import { describeType } from '../kubernetes/field-reader';
import type { Autoscaler } from './autoscaler';
import type { PlacedClusterObject } from './cluster/precedence';
import type { Identity } from './identity';
import { fileIdentity, type UnsizedInput } from './unsized-input';
import { findObjects, type FoundObject, type OpaqueObject } from './objects';
import type { Origin, Place, Placed } from './place';
import type { ReadOptions } from './read-workload';
import type { UnrenderedSource } from './unrendered';
import type { Workload } from './workload';

/** Input that could not be read. */
export interface ReadError extends Origin {
  readonly message: string;
}

export type PlacedWorkload = Placed<{ readonly workload: Workload }>;
export type PlacedAutoscaler = Placed<{ readonly autoscaler: Autoscaler }>;

/** Holds everything that one run has read, in reading order. It keeps small records, never whole documents. */
export class Inventory {
  readonly workloads: PlacedWorkload[] = [];
  readonly autoscalers: PlacedAutoscaler[] = [];
  readonly clusterObjects: PlacedClusterObject[] = [];
  readonly opaque: Placed<OpaqueObject>[] = [];
  readonly unrendered: UnrenderedSource[] = [];
  readonly unsizedInputs: UnsizedInput[] = [];
  readonly errors: ReadError[] = [];
  /** The number of Argo CD Applications, Helmfiles and the like that were read and not followed. */
  unrenderedDeployers = 0;
  /** The baseline's section for these objects, in a run that has one for each target. */
  baselineSection: string | undefined;

  constructor(private readonly options: ReadOptions) {}

  /** Adds the contents of a Kubernetes object, a List or any other value, and returns the workloads among them. */
  read(value: unknown, place: Place = {}): PlacedWorkload[] {
    return this.add(findObjects(value, this.options), place);
  }

  add(objects: readonly FoundObject[], place: Place = {}): PlacedWorkload[] {
    const first = this.workloads.length;
    const { construct, resource } = place;
    const named = <Named extends Identity>(object: Named): Named =>
      (construct ?? resource) ? { ...object, ...(construct && { construct }), ...(resource && { resource }) } : object;
    for (const found of objects) {
      const { root } = found;
      if (found.type === 'workload') this.workloads.push({ workload: named(found.workload), root, place });
      else if (found.type === 'autoscaler') this.autoscalers.push({ autoscaler: named(found.autoscaler), root, place });
      else if (found.type === 'cluster')
        this.clusterObjects.push({ object: named(found.object), source: 'input', root, place });
      else
        this.opaque.push({
          identity: named(found.identity),
          reason: found.reason,
          pipeFrom: found.pipeFrom,
          root,
          place,
        });
    }
    return this.workloads.slice(first);
  }

  /** Lists the objects that were read, and the files that stand for those that could not be. */
  listIdentities(): Identity[] {
    const sources = this.unrendered.flatMap((source) => [source, ...source.hidden, ...source.changes]);
    return [
      ...this.workloads.map(({ workload }) => workload),
      ...this.autoscalers.map(({ autoscaler }) => autoscaler),
      ...this.clusterObjects.map(({ object }) => object),
      ...[...this.opaque, ...this.unsizedInputs.flatMap(({ subjects }) => subjects)].map(({ identity }) => identity),
      ...sources.flatMap(({ file }) => (file === undefined ? [] : fileIdentity(file))),
    ];
  }
}

/** Makes the paths of a workload's edits relative to the value that it was read from, which may be a List. */
export function prefixEditPaths({ root }: Placed<object>, edits: readonly Edit[]): readonly Edit[] {
  return root.length === 0 ? edits : edits.map(({ path, value }) => ({ path: [...root, ...path], value }));
}

/** Reads objects that a program has in memory: one object, or a list of objects that are applied together. */
export function createInventory(objectOrObjects: unknown, options: ReadOptions): Inventory {
  const inventory = new Inventory(options);
  const isMany = isList(objectOrObjects);
  for (const [index, value] of (isMany ? objectOrObjects : [objectOrObjects]).entries()) {
    if (typeof value === 'object') inventory.read(value, { stream: '' });
    else {
      const found = value === undefined ? 'undefined' : describeType(value);
      inventory.errors.push({
        message: `${isMany ? `Item ${index}` : 'The input'} is ${found}, not a Kubernetes object.`,
      });
    }
  }
  return inventory;
}
