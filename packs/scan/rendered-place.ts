import { createSizer } from '../../policies';
import { runRules } from '../../policies/rules/run-rules';
import type { Config } from '../../policies/settings/config';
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
    const templated = [...locators].filter(([, locate]) => locate([])?.field === undefined);
    if (templated.length === 0) return;
    const getSizing = createSizer(inventory, this.config);
    const options = { ...this.config, onFinding: undefined };
    for (const [item, locate] of templated) {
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
