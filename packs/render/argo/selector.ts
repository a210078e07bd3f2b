import type { JsonObject } from '../../../policies/util/json';
import { peekList, peekMap, peekText, peekTexts } from '../fields';
import { flattenParameters } from './templates';

/** Evaluates a Kubernetes label selector against labels, or against a generator's flattened parameters. */
export function matchesGeneratorSelector(selector: JsonObject, labels: Record<string, string>): boolean {
  const matchesExpression = (expression: unknown): boolean => {
    const key = peekText(expression, 'key') ?? '';
    const value = Object.hasOwn(labels, key) ? labels[key] : undefined;
    const operator = peekText(expression, 'operator') ?? '';
    const isMet =
      value !== undefined && (operator.includes('Exist') || peekTexts(expression, 'values').includes(value));
    return isMet !== operator.includes('Not');
  };
  return (
    Object.entries(flattenParameters(peekMap(selector, 'matchLabels'))).every(
      ([key, value]) => labels[key] === value,
    ) && peekList(selector, 'matchExpressions').every(matchesExpression)
  );
}
