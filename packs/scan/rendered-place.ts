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
    findSkipReason: (_path, getEdits) =>
      getEdits()
        .map(({ path }) => explainUneditable(locate(path)))
        .find((reason) => reason !== undefined),
    getLine: (path) => locate(path)?.line,
    getFile: (path) => locate(path)?.file,
    getHelmValue: (path) => (path.includes('resources') ? locate(path)?.helm : undefined),
    stream: `\0${target}`,
  };
}

/**
 * Where a template's text does not show which Helm value sets a quantity, a second render of the release does. To spare
 * the releases that have no such finding, the rules run once beforehand, only to see which fields they ask about.
 */
export class HelmValueProbes {
  private readonly needed = new Set<() => Promise<void>>();

  constructor(private readonly config: Config) {}

  /** Notes the probes that the findings on one target need. */
  addTarget(inventory: Inventory, locators: ReadonlyMap<PlacedWorkload, Locate>): void {
    const templated = [...locators].filter(([, locate]) => locate([])?.field === undefined);
    if (templated.length === 0) return;
    const getSizing = createSizer(inventory, this.config);
    for (const [item, locate] of templated) {
      const watch: Locate = (path) => {
        const location = path.includes('resources') ? locate(path) : undefined;
        if (location?.helm?.probe) this.needed.add(location.helm.probe);
        return location ?? locate([]);
      };
      runRules(
        getSizing(item),
        { ...this.config, onFinding: undefined },
        { ...item, place: toRenderedPlace(watch, '') },
      );
    }
  }

  async run(): Promise<void> {
    await Promise.all([...this.needed].map((probe) => probe()));
  }
}
