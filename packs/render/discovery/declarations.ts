import type { JsonObject } from '../../../policies/util/json';
import { typeOf } from '../fields';

/** The objects that deploy others. */
const TYPES = {
  'argoproj.io/Application': 'application',
  'argoproj.io/ApplicationSet': 'set',
  'kustomize.toolkit.fluxcd.io/Kustomization': 'kustomization',
  'helm.toolkit.fluxcd.io/HelmRelease': 'release',
} as const;

export type Declaration = (typeof TYPES)[keyof typeof TYPES];

export function declarationOf(object: JsonObject): Declaration | undefined {
  return (TYPES as Record<string, Declaration | undefined>)[typeOf(object)];
}

/** What can name more goes first, so that less is rendered in vain. */
export const RANK = {
  configured: 0,
  cluster: 1,
  namesFolders: 2,
  namesCharts: 3,
  namesNothing: 4,
  leftOver: 5,
} as const;

/** By the text, which may be a template. */
export function rankOf(text: string): number {
  if (text.includes('kustomize.toolkit.fluxcd.io/v')) return RANK.namesFolders;
  if (text.includes('argoproj.io/') && /kind\W+Application/.test(text)) return RANK.namesFolders;
  return text.includes('helm.toolkit.fluxcd.io/') ? RANK.namesCharts : RANK.namesNothing;
}
