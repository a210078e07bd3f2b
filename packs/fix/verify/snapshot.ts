import { relative, resolve } from 'node:path';
import type { Path } from '../../../policies/util/path';
import { peekText } from '../../../policies/kubernetes/field-reader';
import type { Config } from '../../../policies/settings/config';
import type { Identity } from '../../../policies/workloads/identity';
import type { PlacedWorkload } from '../../../policies/workloads/inventory';
import { realPathIfExists } from '../../git/path-mapping';
import type { Locate, ReleaseValues, SourceLocation } from '../../render/location';
import type { TargetInventory, TargetListener } from '../../scan/target-inventory';
import { readTargets } from '../../scan/targets';
import type { ScanOptions } from '../../scan/options';

/** An object as one target deploys it: a rendered object, or a document of a plain manifest. */
export interface DeployedObject {
  readonly target: string;
  readonly value: unknown;
  readonly locate: Locate;
  readonly byFlux?: Identity;
  readonly items: readonly PlacedWorkload[];
}

/** Everything that one state of the repository deploys, kept for comparison with another render. */
export interface RenderSnapshot {
  readonly targets: readonly TargetInventory[];
  readonly objects: readonly DeployedObject[];
}

/** The paths and options that decide which targets are rendered. */
export interface RenderScope {
  readonly paths: readonly string[];
  readonly options: ScanOptions;
}

/** The real checkout or a copy of it. `base` is the working directory within `root`. Both are real paths. */
export interface Checkout {
  readonly root: string;
  readonly base: string;
}

/** Renders the targets in a checkout, and records every object. `original` is the root of the real checkout. */
export async function takeSnapshot(
  { paths, options }: RenderScope,
  { root, base }: Checkout,
  original: string,
  config: Config,
): Promise<RenderSnapshot> {
  const objects: DeployedObject[] = [];
  const createListener = (target = ''): TargetListener => listenForObjects(target, base, (each) => objects.push(each));
  const targets = await readTargets(paths, config, { ...options, base, root, original, createListener });
  return { targets, objects };
}

/** Passes each object of a target to `add`, whether it was rendered or read from a plain file. */
export function listenForObjects(target: string, base: string, add: (object: DeployedObject) => void): TargetListener {
  return {
    onObject({ value, locate, byFlux }, items) {
      add({ target, value, locate, byFlux, items });
    },
    onDocument({ value, start, getLine }, items, { source }) {
      // A document without a kind, such as the settings or a values file, is not deployed.
      if (items.length === 0 && peekText(value, 'kind') === undefined) return;
      let file: string | undefined;
      // Name the file as a render would, whichever path or link the search reached it by.
      const locate = (path: Path): SourceLocation => ({
        file: (file ??= relative(base, realPathIfExists(resolve(base, source.name)))),
        line: getLine(path),
        field: { start, path },
      });
      add({ target, value, locate, items });
    },
  };
}

/** For example "Deployment web". */
export function describeObject(value: unknown): string {
  return [peekText(value, 'kind'), peekText(value, 'metadata', 'name')].join(' ').trim() || 'an object';
}

/** Returns the values of the Helm release that renders the object, which the location of any `resources` carries. */
export function findRelease({ locate }: DeployedObject): ReleaseValues | undefined {
  return locate(['resources'])?.helm?.release;
}
