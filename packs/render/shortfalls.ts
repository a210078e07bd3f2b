import { titleOf, type Identity } from '../../policies/workloads/identity';
import type { Inventory, ReadError } from '../../policies/workloads/inventory';
import { fileIdentity, type Gap as Cause } from '../../policies/workloads/gap';
import type { Target } from './discovery/targets';
import type { Failure, Gap } from './rendering';

/**
 * Adds the errors and not-sized items of rendered targets to their inventories. A problem that several targets share
 * gets the same text and location in each, so that the report shows it once.
 */
export class Shortfalls {
  private readonly causes = new Map<string, Cause & { subjects: Cause['subjects'][number][] }>();
  private readonly errors = new Map<string, ReadError>();

  constructor(targets: readonly Target[]) {
    for (const { name, gaps } of targets) {
      for (const gap of gaps) {
        const { reason, spot } = gap;
        const cause = this.causes.get(reason) ?? { reason, subjects: [] };
        cause.subjects.push({ identity: subjectOf(gap, name), origin: { file: spot?.file, line: spot?.line } });
        this.causes.set(reason, cause);
      }
    }
  }

  addTo(inventory: Inventory, { name, gaps, failures }: Target): void {
    for (const reason of new Set(gaps.map((gap) => gap.reason)))
      inventory.gaps.push(...[this.causes.get(reason) ?? []].flat());
    // These entries let a budget's finding name the objects that it could not count.
    const subjects = new Map(gaps.map((gap) => subjectOf(gap, name)).map((each) => [titleOf(each), each]));
    for (const identity of subjects.values())
      inventory.opaque.push({ identity: { ...identity, isUnrendered: true }, root: [], place: {} });
    inventory.errors.push(...new Set(failures.map((failure) => this.errorFor(failure))));
  }

  private errorFor({ subject, cause, spot, isOfTool }: Failure): ReadError {
    const message = subject === undefined ? cause : `${titleOf(subject)} cannot be rendered: ${cause}`;
    // A broken base fails all its overlays with the same tool error, so such errors are merged by message alone.
    const key = isOfTool ? message : JSON.stringify([message, spot?.file, spot?.line]);
    const error = this.errors.get(key) ?? { file: spot?.file, line: spot?.line, message };
    this.errors.set(key, error);
    return error;
  }
}

function subjectOf({ subject, spot }: Gap, target: string): Identity {
  return subject ?? fileIdentity(spot?.file ?? target);
}
