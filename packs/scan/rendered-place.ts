import { createSizer } from '../../policies';
import { runRules } from '../../policies/rules/run-rules';
import type { Config } from '../../policies/settings/config';
import type { Path } from '../../policies/util/path';
import type { Inventory, PlacedWorkload } from '../../policies/workloads/inventory';
import type { Place } from '../../policies/workloads/place';
import { explainUneditable, type Locate } from '../render/location';

/** Gives a rendered object's locations to the engine. */
export function toRenderedPlace(locate: Locate, target: string): Place {
  return {
    // Most objects hold no pod, and are never asked.
    get file() {
      return locate([])?.file;
    },
    findSkipReason: (getEdits) =>
      getEdits()
        .map(({ path }) => explainUneditable(locate(path)))
        .find((reason) => reason !== undefined),
    getLine: (path) => locate(path)?.line,
    getFile: (path) => locate(path)?.file,
    getHelmValue: (path) => (path.includes('resources') ? locate(path)?.helm : undefined),
    stream: `\0${target}`,
  };
}

type Probe = () => Promise<void>;

/**
 * Where a template's text does not show which Helm value sets a quantity, a second render of the release does. To spare
 * the releases that have no such finding, the rules run once beforehand, only to see which fields they ask about.
 */
export class HelmValueProbes {
  /** Each of these runs the rules on one workload, and returns the probes that its findings need. */
  private checks: (() => Probe[])[] = [];

  constructor(private readonly config: Config) {}

  addTarget(inventory: Inventory, locators: ReadonlyMap<PlacedWorkload, Locate>): void {
    const candidates = [...locators].filter(([item, locate]) => mayNeedProbe(item, locate));
    if (candidates.length === 0) return;
    const getSizing = createSizer(inventory, this.config);
    const options = { ...this.config, onFinding: undefined };
    for (const [item, locate] of candidates) {
      this.checks.push(() => {
        const probes: Probe[] = [];
        const watch: Locate = (path) => {
          const location = locate(path.includes('resources') ? path : []);
          if (location?.helm?.probe) probes.push(location.helm.probe);
          return location;
        };
        runRules(getSizing(item), options, { ...item, place: toRenderedPlace(watch, '') });
        return probes;
      });
    }
  }

  /** One probe may lead to another, where a chart writes the values of another chart's release. */
  async run(): Promise<void> {
    while (this.checks.length > 0) {
      const needed = this.checks.map((check) => check());
      this.checks = this.checks.filter((_, index) => needed[index]?.length);
      await Promise.all(needed.flat().map((probe) => probe()));
    }
  }
}

/** No probe is needed for plain YAML, or where the template's text explains the resources of every container. */
function mayNeedProbe({ root, workload: { pod } }: PlacedWorkload, locate: Locate): boolean {
  const isUnexplained = (path: Path): boolean => {
    const { helm, skipReason } = locate([...root, ...path, 'resources']) ?? {};
    // A key that cannot be edited may be one that another chart writes, which that chart's probe can follow.
    return helm?.probe !== undefined || (helm?.key !== undefined && skipReason !== undefined);
  };
  return locate([])?.field === undefined && (pod?.containers.some(({ path }) => isUnexplained(path)) ?? true);
}
