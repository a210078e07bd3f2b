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

/** One object, or one document of a plain file, as a target deploys it. */
export interface Deployed {
  readonly target: string;
  readonly value: unknown;
  readonly locate: Locate;
  readonly byFlux?: Identity;
  readonly items: readonly PlacedWorkload[];
}

/** All that a version of the repository deploys. */
export interface Picture {
  readonly targets: readonly TargetInventory[];
  readonly objects: readonly Deployed[];
}

/** What a run looks at. */
export interface Scope {
  readonly paths: readonly string[];
  readonly options: ScanOptions;
}

/** The checkout or a copy of it, and the working directory's place in that. Both are real paths. */
export interface Ground {
  readonly root: string;
  readonly base: string;
}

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
      // As a render names it, whichever way the search came.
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
