import { inspect } from './inspect';
import { isList } from './basics/json';
import { describeType } from './kubernetes/field-reader';
import type { Report } from './report/report';
import { Survey } from './report/survey';
import { configure } from './settings/config';
import type { Settings } from './settings/settings';

/** Sizes and judges Kubernetes objects as they are written, and changes none. Throws only for bad settings. */
export function evaluate(objectOrObjects: unknown, settings?: Settings): Report {
  const config = configure(settings);
  const survey = new Survey(config);
  const isMany = isList(objectOrObjects);
  for (const [index, value] of (isMany ? objectOrObjects : [objectOrObjects]).entries()) {
    if (typeof value === 'object') survey.record(inspect(value, config, 'as-written'), { stream: '' });
    else {
      const found = value === undefined ? 'undefined' : describeType(value);
      survey.recordError({
        message: `${isMany ? `Item ${index}` : 'The input'} is ${found}, not a Kubernetes object.`,
      });
    }
  }
  return survey.report();
}
