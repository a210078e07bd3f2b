import { amountOf, FIGURES, mapFigures } from '../../kubernetes/injected';
import type { ByFigure, Figure, Injection, Supplied } from '../../kubernetes/injection';
import { removeIt, type Review } from './review';

/** The annotations with which a pod sets the requests and limits of an injected container. */
export interface FigureKeys {
  readonly keys: Readonly<Record<Figure, string>>;
  /** What the injector does with a value that is not a quantity. `outcome` ends the sentence of the message. */
  readonly onBad: { readonly refuses: boolean; readonly outcome: string };
  /** The empty string is valid, and removes the request or limit. */
  readonly takesEmpty?: boolean;
}

export interface Stated {
  readonly figures: ByFigure<Supplied>;
  readonly hasBad: boolean;
}

/** Builds the four keys for an injector that uses the common form `PREFIXcpu-request`. */
export function keysLike(prefix: string, infix = ''): FigureKeys['keys'] {
  return {
    'requests.cpu': `${prefix}cpu-${infix}request`,
    'requests.memory': `${prefix}memory-${infix}request`,
    'limits.cpu': `${prefix}cpu-${infix}limit`,
    'limits.memory': `${prefix}memory-${infix}limit`,
  };
}

/** Reads the annotations, and reports each value that is not a quantity to the review. */
export function readStated(review: Review, { keys, onBad, takesEmpty }: FigureKeys): Stated {
  let hasBad = false;
  const figures = mapFigures((figure): Supplied | undefined => {
    const text = review.annotation(keys[figure]);
    if (text === undefined) return undefined;
    const amount = amountOf(text);
    if (amount !== undefined || (text === '' && takesEmpty)) return { amount, source: 'annotation' };
    hasBad = true;
    const path = review.pathOf(keys[figure]);
    const sample = figure.endsWith('cpu') ? '100m' : '128Mi';
    const complaint = `is ${review.options.quote(text)}, not a quantity such as ${sample}, so ${onBad.outcome}.`;
    if (onBad.refuses) review.refuse(path, complaint, removeIt(path));
    else review.suspect(path, complaint, removeIt(path));
    return undefined;
  });
  return { figures, hasBad };
}

export function statesAny(figures: ByFigure<Supplied>): boolean {
  return FIGURES.some((figure) => figure in figures);
}

/** Marks the quantities that no annotation sets as known to be unset, so that no default applies to them. */
export function aloneOf(stated: ByFigure<Supplied>): ByFigure<Supplied> {
  return mapFigures((figure) => stated[figure] ?? { amount: undefined, source: 'annotation' });
}

/** Records which injector adds a container, its quantities, and the annotations that would change them. */
export function injectionOf(by: string, figures: ByFigure<Supplied>, review: Review, { keys }: FigureKeys): Injection {
  return { by, figures, fields: mapFigures((figure) => review.pathOf(keys[figure])) };
}
