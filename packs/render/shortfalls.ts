import { titleOf, type Identity } from '../../policies/workloads/identity';
import type { Inventory, ReadError } from '../../policies/workloads/inventory';
import { fileIdentity, type Gap as Cause } from '../../policies/workloads/gap';
import type { Target } from './discovery/targets';
import type { Failure, Gap } from './rendering';

/** What the renders left out. Each cause gets the same words and place in all targets, so that it is shown once. */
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
    // A budget names what it could not count.
    const subjects = new Map(gaps.map((gap) => subjectOf(gap, name)).map((each) => [titleOf(each), each]));
    for (const identity of subjects.values())
      inventory.opaque.push({ identity: { ...identity, isUnrendered: true }, root: [], place: {} });
    inventory.errors.push(...new Set(failures.map((failure) => this.errorFor(failure))));
  }

  private errorFor({ subject, cause, spot, isOfTool }: Failure): ReadError {
    const message = subject === undefined ? cause : `${titleOf(subject)} cannot be rendered: ${cause}`;
    // The place of a tool's error is only that of the first who asked, and a broken base fails all its overlays alike.
    const key = isOfTool ? message : JSON.stringify([message, spot?.file, spot?.line]);
    const error = this.errors.get(key) ?? { file: spot?.file, line: spot?.line, message };
    this.errors.set(key, error);
    return error;
  }
}

function subjectOf({ subject, spot }: Gap, target: string): Identity {
  return subject ?? fileIdentity(spot?.file ?? target);
}
