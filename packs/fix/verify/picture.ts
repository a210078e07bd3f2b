import { relative, resolve } from 'node:path';
import type { Path } from '../../../policies/util/path';
import type { Config } from '../../../policies/settings/config';
import type { Identity } from '../../../policies/workloads/identity';
import type { PlacedWorkload } from '../../../policies/workloads/inventory';
import { realOrSame } from '../../git/counterpart';
import type { Locate, Spot } from '../../render/rendering';
import type { TargetInventory, TargetOnlooker } from '../../scan/target-inventory';
import { readTargets } from '../../scan/targets';
import type { ScanOptions } from '../../scan/options';

/** An object as one target deploys it: a rendered object, or a document of a plain manifest. */
export interface Deployed {
  readonly target: string;
  readonly value: unknown;
  readonly locate: Locate;
  readonly byFlux?: Identity;
  readonly items: readonly PlacedWorkload[];
}

/** Everything that one state of the repository deploys, kept for comparison with another render. */
export interface Picture {
  readonly targets: readonly TargetInventory[];
  readonly objects: readonly Deployed[];
}

/** The paths and options that decide which targets are rendered. */
export interface Scope {
  readonly paths: readonly string[];
  readonly options: ScanOptions;
}

/** The real checkout or a copy of it. `base` is the working directory within `root`. Both are real paths. */
export interface Ground {
  readonly root: string;
  readonly base: string;
}

/** Renders the targets in a checkout, and records every object. `original` is the root of the real checkout. */
export async function takePicture(
  { paths, options }: Scope,
  { root, base }: Ground,
  original: string,
  config: Config,
): Promise<Picture> {
  const objects: Deployed[] = [];
  const onlookerFor = (target = ''): TargetOnlooker => ({
    onObject: ({ value, locate, byFlux }, items) => objects.push({ target, value, locate, byFlux, items }),
    onDocument({ value, start, lineOf }, items, { source }) {
      // Name the file as a render would, whichever path or link the search reached it by.
      const locate = (path: Path): Spot => ({
        file: relative(base, realOrSame(resolve(base, source.name))),
        line: lineOf(path),
        field: { start, path },
      });
      objects.push({ target, value, locate, items });
    },
  });
  const targets = await readTargets(paths, config, { ...options, base, root, original, onlookerFor });
  return { targets, objects };
}
