import type { JsonObject } from '../../../policies/util/json';
import { getGroupKind } from '../fields';

/** The Argo CD and Flux objects that deploy other objects. Discovery calls them deployers. */
const DEPLOYER_TYPES = {
  'argoproj.io/Application': 'application',
  'argoproj.io/ApplicationSet': 'set',
  'kustomize.toolkit.fluxcd.io/Kustomization': 'kustomization',
  'helm.toolkit.fluxcd.io/HelmRelease': 'release',
  'fluxcd.controlplane.io/ResourceSet': 'resource-set',
} as const;

export type DeployerType = (typeof DEPLOYER_TYPES)[keyof typeof DEPLOYER_TYPES];

export function getDeployerType(object: JsonObject): DeployerType | undefined {
  return (DEPLOYER_TYPES as Record<string, DeployerType | undefined>)[getGroupKind(object)];
}

/**
 * The order in which candidates are rendered, lowest first. One that may deploy other candidates goes first, so that
 * those are not rendered for nothing.
 */
export const RANK = {
  configured: 0,
  cluster: 1,
  namesFolders: 2,
  namesCharts: 3,
  namesNothing: 4,
  leftOver: 5,
} as const;

/** Ranks a file by the deployers that it mentions. The text is searched, not parsed, because it may be a template. */
export function rankText(text: string): number {
  if (text.includes('kustomize.toolkit.fluxcd.io/v')) return RANK.namesFolders;
  if (text.includes('fluxcd.controlplane.io/') && /kind\W+ResourceSet\b/.test(text)) return RANK.namesFolders;
  // A cluster Secret is no deployer, but an ApplicationSet makes Applications from it.
  if (text.includes('argoproj.io/') && /kind\W+Application|secret-type\W+cluster/.test(text)) return RANK.namesFolders;
  return text.includes('helm.toolkit.fluxcd.io/') ? RANK.namesCharts : RANK.namesNothing;
}
