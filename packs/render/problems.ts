import { formatTitle, type Identity } from '../../policies/workloads/identity';
import type { Inventory, ReadError } from '../../policies/workloads/inventory';
import { fileIdentity, type UnsizedInput as Cause } from '../../policies/workloads/unsized-input';
import type { RenderedTarget } from './discovery/targets';
import type { RenderFailure, UnrenderedItem } from './rendering';

/**
 * Adds the errors and not-sized items of rendered targets to their inventories. A problem that several targets share
 * gets the same text and location in each, so that the report shows it once.
 */
export class RenderProblems {
  private readonly causes = new Map<string, Cause & { subjects: Cause['subjects'][number][] }>();
  private readonly errors = new Map<string, ReadError>();

  constructor(targets: readonly RenderedTarget[]) {
    for (const { name, gaps } of targets) {
      for (const gap of gaps) {
        const { reason, prefix, pipeFrom, location } = gap;
        const cause = this.causes.get(reason) ?? { reason, prefix, pipeFrom, subjects: [] };
        cause.subjects.push({
          identity: getGapSubject(gap, name),
          origin: { file: location?.file, line: location?.line },
        });
        this.causes.set(reason, cause);
      }
    }
  }

  addTo(inventory: Inventory, { name, gaps, failures }: RenderedTarget): void {
    for (const reason of new Set(gaps.map((gap) => gap.reason)))
      inventory.unsizedInputs.push(...[this.causes.get(reason) ?? []].flat());
    // These entries let a budget's finding name the objects that it could not count.
    const subjects = new Map(gaps.map((gap) => getGapSubject(gap, name)).map((each) => [formatTitle(each), each]));
    for (const identity of subjects.values())
      inventory.opaque.push({ identity: { ...identity, isUnrendered: true }, root: [], place: {} });
    inventory.errors.push(...new Set(failures.map((failure) => this.toReadError(failure))));
  }

  private toReadError({ subject, cause, location, isToolMessage }: RenderFailure): ReadError {
    const message = subject === undefined ? cause : `${formatTitle(subject)} cannot be rendered: ${cause}`;
    // A broken base fails all its overlays with the same tool error, so such errors are merged by message alone.
    const key = isToolMessage ? message : JSON.stringify([message, location?.file, location?.line]);
    const error = this.errors.get(key) ?? { file: location?.file, line: location?.line, message };
    this.errors.set(key, error);
    return error;
  }
}

function getGapSubject({ subject, location }: UnrenderedItem, target: string): Identity {
  return subject ?? fileIdentity(location?.file ?? target);
}
