import type { Amounts } from '../../kubernetes/quantity';
import { covers, type Catalog } from '../catalog';
import type { Need } from '../need';
import type { Pin } from '../pin';

const FORM = /^(\d+(?:\.\d+)?)_(\d+(?:\.\d+)?)$/;

/** Checks a pin such as `2.00_4.0`. CCI accepts it only if it names a listed flavor that covers the need. */
export function validateCciPin(text: string, need: Need, catalog: Catalog): Pin {
  const [, cpu, memoryGiB] = FORM.exec(text) ?? [];
  if (cpu === undefined || memoryGiB === undefined) return { text, verdict: 'malformed', flavor: null };
  const flavor = catalog.find((listed) => isSameNumber(cpu, listed.cpu) && isSameNumber(memoryGiB, listed.memoryGiB));
  if (flavor === undefined) return { text, verdict: 'unlisted', flavor: null };
  if (covers(flavor.amounts, need)) return { text, verdict: 'holds', flavor };
  return {
    text,
    verdict: covers(flavor.amounts, withoutReservation(need)) ? 'lacks-reservation' : 'too-small',
    flavor,
  };
}

function withoutReservation(need: Need): Amounts {
  return { cpu: need.cpu, memory: need.memory - need.reserved };
}

/** Compares as text, so that floating-point rounding cannot make a slightly different number match. */
function isSameNumber(text: string, value: number): boolean {
  return text.replace(/^0+(?=\d)/, '').replace(/\.0*$|(?<=\.\d*[1-9])0+$/, '') === String(value);
}
