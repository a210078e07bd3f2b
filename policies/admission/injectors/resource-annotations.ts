import { parseAmount, QUANTITY_KEYS, mapQuantityKeys } from '../../kubernetes/injected';
import type { ByQuantityKey, QuantityKey, Injection, InjectedQuantity } from '../../kubernetes/injection';
import { suggestRemoval, type InjectionReview } from './injection-review';

/** The annotations with which a pod sets the requests and limits of an injected container. */
export interface ResourceAnnotations {
  readonly keys: Readonly<Record<QuantityKey, string>>;
  /** What the injector does with a value that is not a quantity. `outcome` ends the sentence of the message. */
  readonly onInvalid: { readonly refuses: boolean; readonly outcome: string };
  /** The empty string is valid, and removes the request or limit. */
  readonly allowsEmpty?: boolean;
}

export interface AnnotatedResources {
  readonly figures: ByQuantityKey<InjectedQuantity>;
  readonly hasInvalid: boolean;
}

/** Builds the four keys for an injector that uses the common form `PREFIXcpu-request`. */
export function buildAnnotationKeys(prefix: string, infix = ''): ResourceAnnotations['keys'] {
  return {
    'requests.cpu': `${prefix}cpu-${infix}request`,
    'requests.memory': `${prefix}memory-${infix}request`,
    'limits.cpu': `${prefix}cpu-${infix}limit`,
    'limits.memory': `${prefix}memory-${infix}limit`,
  };
}

/** Reads the annotations, and reports each value that is not a quantity to the review. */
export function readResourceAnnotations(
  review: InjectionReview,
  { keys, onInvalid, allowsEmpty }: ResourceAnnotations,
): AnnotatedResources {
  let hasBad = false;
  const figures = mapQuantityKeys((field): InjectedQuantity | undefined => {
    const text = review.annotation(keys[field]);
    if (text === undefined) return undefined;
    const amount = parseAmount(text);
    if (amount !== undefined || (text === '' && allowsEmpty)) return { amount, source: 'annotation' };
    hasBad = true;
    const path = review.pathOf(keys[field]);
    const sample = field.endsWith('cpu') ? '100m' : '128Mi';
    const complaint = `is ${review.options.quote(text)}, not a quantity such as ${sample}, so ${onInvalid.outcome}.`;
    if (onInvalid.refuses) review.refuse(path, complaint, suggestRemoval(path));
    else review.warn(path, complaint, suggestRemoval(path));
    return undefined;
  });
  return { figures, hasInvalid: hasBad };
}

export function hasAnyQuantity(figures: ByQuantityKey<InjectedQuantity>): boolean {
  return QUANTITY_KEYS.some((field) => field in figures);
}

/** Marks the quantities that no annotation sets as known to be unset, so that no default applies to them. */
export function discardDefaults(stated: ByQuantityKey<InjectedQuantity>): ByQuantityKey<InjectedQuantity> {
  return mapQuantityKeys((field) => stated[field] ?? { amount: undefined, source: 'annotation' });
}

/** Records which injector adds a container, its quantities, and the annotations that would change them. */
export function createInjection(
  by: string,
  figures: ByQuantityKey<InjectedQuantity>,
  review: InjectionReview,
  { keys }: ResourceAnnotations,
): Injection {
  return { by, figures, fields: mapQuantityKeys((field) => review.pathOf(keys[field])) };
}
