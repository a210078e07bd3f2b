import type { JsonObject } from '../../../policies/util/json';
import { getGroupKind, peekName } from '../fields';
import { toRequester, type Rendering } from '../rendering';
import { listSizeFields } from './size-fields';
import { describeDependence, readFallback, type UnknownValues } from './unknown-values';

/** Whether a later render reads the object, as Flux reads a HelmRelease, its source and its ConfigMaps. */
export function isRenderInput(object: JsonObject): boolean {
  return /^\/(?:ConfigMap|Secret)$|fluxcd\.|^argoproj\.io\/Application/.test(getGroupKind(object));
}

/**
 * Removes the tokens of unknown values from a finished render. An object whose size depends on one is not sized. An
 * error that names one, such as a missing folder, is not sized either, since the real value may well work.
 */
export function resolveUnknownValues(unknowns: UnknownValues, rendering: Rendering): void {
  const reveal = <Value>(value: Value): Value =>
    unknowns.replace(value, (unknown) => readFallback(unknown) ?? unknown.name);
  rendering.objects = rendering.objects.flatMap((object) => {
    const { value } = object;
    if (unknowns.findIn(value).length === 0) return object;
    const decisive = unknowns.findIn(isRenderInput(value) ? peekName(value) : listSizeFields(value));
    if (isRenderInput(value) && (decisive.length === 0 || getGroupKind(value).startsWith('/'))) return object;
    const revealed = { ...object, value: reveal(value) };
    if (decisive.length === 0) return revealed;
    rendering.gaps.push({ ...toRequester(revealed), reason: describeDependence(decisive) });
    return [];
  });
  for (const failure of rendering.failures.splice(0)) {
    const { cause, subject, location, path } = failure;
    if (path === undefined && unknowns.findIn(cause).length > 0)
      rendering.gaps.push({ subject, location, reason: cause });
    else rendering.failures.push(failure);
  }
  for (const { subject, location, ...rest } of rendering.gaps.splice(0)) {
    const named = unknowns.findIn(rest.reason);
    const reason = named.length > 0 ? { reason: describeDependence(named) } : rest;
    rendering.gaps.push({
      subject: named.length + unknowns.findIn(subject).length > 0 ? reveal(subject) : subject,
      location,
      ...reason,
    });
  }
}
