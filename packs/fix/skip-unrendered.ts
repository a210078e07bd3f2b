import { createSizer } from '../../policies';
import { findOverlaySkipReason } from '../../policies/rules/skip-reasons';
import type { Config } from '../../policies/settings/config';
import type { Inventory, PlacedWorkload } from '../../policies/workloads/inventory';
import type { OverlayChain } from '../../policies/workloads/unrendered';
import { createTrackedTest } from '../git/tracked-files';
import type { InputSource } from '../manifests/files/sources';
import { explainGenerated } from '../manifests/generated';
import { OverlayFinder } from '../scan/unrendered/overlays';

/** The reasons to skip an edit without `--render` that lie outside the workload's own text. `check` asks them too. */
export class UnrenderedSkipReasons {
  private readonly chains = new Map<InputSource, readonly OverlayChain[]>();
  private readonly generated = new Map<InputSource, string | undefined>();
  private readonly isTracked = createTrackedTest();
  private readonly getSizing;

  constructor(
    inventory: Inventory,
    config: Config,
    private readonly overlays = new OverlayFinder(),
  ) {
    this.getSizing = createSizer(inventory, config);
  }

  /** If an overlay anywhere in the repository may resize the pod, any edit could be wrong. */
  explainOverlay(item: PlacedWorkload, source: InputSource): string | undefined {
    const chains = this.chains.get(source) ?? this.overlays.findChains(source);
    this.chains.set(source, chains);
    return findOverlaySkipReason(item, [...(item.place.overlayChains ?? []), ...chains], this.getSizing);
  }

  /** A tool's output that git does not track is a step of a pipeline, and editing it is what the user wants. */
  explainCommittedOutput(source: InputSource, text: string): string | undefined {
    if (!this.generated.has(source)) {
      const reason = source.isPipe ? undefined : explainGenerated(text);
      this.generated.set(source, reason && source.path && this.isTracked(source.path) ? reason : undefined);
    }
    return this.generated.get(source);
  }
}
