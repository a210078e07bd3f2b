import type { JsonObject } from '../../../policies/util/json';
import { peek, peekList, peekMap } from '../fields';
import { NotRenderedError, type Rendering } from '../rendering';
import { IN_CLUSTER, readClusterSecret } from './clusters';
import { addGeneratorValues, normalizeName, type GeneratorContext } from './parameters';
import { matchesGeneratorSelector } from './selector';
import { flattenParameters } from './templates';

const GIVE_SECRETS = "Give Argo CD's cluster Secrets with --cluster-objects.";

/** Runs an ApplicationSet's cluster generator, which gives parameters for each cluster that its selector matches. */
export async function runClusterGenerator(
  context: GeneratorContext,
  generator: JsonObject,
  outer: JsonObject,
  into: Rendering,
): Promise<JsonObject[]> {
  const { argoClusters, isGoTemplate } = context;
  // Clusters are often registered outside the repository, so finding none does not mean that there are none.
  if (argoClusters.length === 0)
    throw new NotRenderedError(`the generator "clusters" needs a cluster, and podfit found none. ${GIVE_SECRETS}`);
  const selector = peekMap(generator, 'selector');
  const selected = argoClusters.filter(({ labels }) => matchesGeneratorSelector(selector, flattenParameters(labels)));
  const sets = selected.flatMap(({ secretName, address, project, labels, annotations }): JsonObject[] => {
    if (address === undefined) {
      into.gaps.push({
        reason: `it selects the cluster of the Secret ${secretName}, which podfit cannot read. ${GIVE_SECRETS}`,
      });
      return [];
    }
    const set = { ...address, nameNormalized: normalizeName(address.name), project, metadata: { labels, annotations } };
    return [isGoTemplate ? set : flattenParameters(set)];
  });

  // Argo CD's own cluster needs no Secret. It then has no labels, and only a generator without a selector gives it.
  const selectsAll =
    Object.keys(peekMap(selector, 'matchLabels')).length + peekList(selector, 'matchExpressions').length === 0;
  if (selectsAll && !selected.some(({ address }) => address?.server === IN_CLUSTER.server))
    sets.push({ ...IN_CLUSTER, nameNormalized: IN_CLUSTER.name, project: '' });
  const withValues = await addGeneratorValues(context, peekMap(generator, 'values'), sets, outer);
  return peek(generator, 'flatList') === true ? [{ clusters: withValues }] : withValues;
}

/** Throws if a generator gave nothing because podfit may not know the clusters that it is meant for. */
export function checkSelectsCluster({ session, argoClusters }: GeneratorContext, generator: JsonObject): void {
  const isComplete = session.options.clusterObjects?.some((object) => readClusterSecret(object) !== undefined);
  const selectsNone = (each: unknown): boolean => {
    if (peek(each, 'clusters') != null) {
      const selector = peekMap(each, 'clusters', 'selector');
      return !argoClusters.some(({ labels }) => matchesGeneratorSelector(selector, flattenParameters(labels)));
    }
    return ['matrix', 'merge'].some((type) => peekList(each, type, 'generators').some(selectsNone));
  };
  if (!isComplete && selectsNone(generator))
    throw new NotRenderedError(
      `the generator "clusters" selects none of the clusters that podfit found. ${GIVE_SECRETS}`,
    );
}
