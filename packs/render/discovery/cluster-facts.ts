import { resolve, sep } from 'node:path';
import { groupBy } from '../../../policies/util/group-by';
import { readClusterSecret, SECRET_TYPE_LABEL, type ArgoCluster } from '../argo/clusters';
import { isInGroups, listCrdKinds } from '../helm/capabilities';
import { readManifestObjects } from '../objects';
import type { RenderedObject } from '../rendering';
import type { RenderSession } from '../session';
import { getRootId, type TargetCandidate } from './candidate';
import { getDeployerType } from './deployers';
import type { ClusterFactSource, TargetRender } from './render-candidates';
import type { RepositoryIndex } from './repository-index';
import type { TargetRoot } from './roots';
import type { RenderedTarget } from './targets';

interface FoundCluster {
  readonly cluster: ArgoCluster;
  readonly file: string;
}

/**
 * Holds what a render needs to know about its cluster, but what only all renders together show: the CRDs of its target,
 * and the clusters that Argo CD has a Secret for. Discovery renders, calls `learn`, and renders again if that changed
 * an answer. Helm and Kustomize then run only for the inputs that differ.
 */
export class ClusterFacts implements ClusterFactSource {
  /** By the id of a render, the kinds of the target's CRDs that its charts may ask for. */
  private readonly crdKinds = new Map<string, string[]>();
  private readonly argoClusters = new Map<string, ArgoCluster[]>();
  private readonly givenClusters: ArgoCluster[];

  constructor(
    private readonly session: RenderSession,
    private readonly repository: RepositoryIndex,
  ) {
    this.givenClusters = session.options.clusterObjects?.flatMap((object) => readClusterSecret(object) ?? []) ?? [];
  }

  getCrdKinds(renderId: string): string[] {
    return this.crdKinds.get(renderId) ?? [];
  }

  getArgoClusters(candidates: readonly TargetCandidate[]): ArgoCluster[] {
    return this.argoClusters.get(getRootId(candidates)) ?? this.givenClusters;
  }

  /** Returns whether any render would now be given something else. */
  learn(roots: readonly TargetRoot[], targets: readonly RenderedTarget[]): boolean {
    return [this.learnArgoClusters(roots, targets), ...targets.map((target) => this.learnCrds(target))].includes(true);
  }

  private learnCrds(target: RenderedTarget): boolean {
    const asking = target.renders.filter(({ rendering }) => rendering.askedGroups.size > 0);
    if (asking.length === 0) return false;
    const objects = [...target.objects, ...this.readPlainObjects([target], 'CustomResourceDefinition')];
    const kinds = [
      ...objects.flatMap(({ value }) => listCrdKinds(value)),
      ...target.renders.flatMap(({ rendering }) => [...rendering.crdKinds]),
    ];
    let hasChanged = false;
    for (const { id, rendering } of asking) {
      // Nothing is forgotten, since a chart may write a CRD only while the cluster lacks it.
      const known = this.getCrdKinds(id);
      const all = new Set([...known, ...kinds.filter((kind) => isInGroups(kind, rendering.askedGroups))]);
      this.crdKinds.set(id, [...all].sort());
      hasChanged ||= all.size > known.length;
    }
    return hasChanged;
  }

  private learnArgoClusters(roots: readonly TargetRoot[], targets: readonly RenderedTarget[]): boolean {
    const installs = [...groupBy(roots, ({ candidates }) => getRootId(candidates))].map(([id, group]) => {
      const renders = group.flatMap((root) => root.renders);
      return { id, folder: group[0].candidates[0]?.folder ?? '', renders, usesArgo: renders.some(isArgoRender) };
    });
    if (!installs.some(({ usesArgo }) => usesArgo)) return false;
    const findInRenders = (renders: readonly TargetRender[]): FoundCluster[] =>
      this.findClusters(renders.flatMap(({ rendering }) => rendering.objects));
    const found = installs.map((install) => ({ ...install, own: findInRenders(install.renders) }));
    const shared = [
      ...this.findClusters(this.readPlainObjects(targets, SECRET_TYPE_LABEL)),
      ...found.flatMap(({ usesArgo, own }) => (usesArgo ? [] : own)),
    ];
    const ofInstalls = found.flatMap(({ usesArgo, own }) => (usesArgo ? own : []));

    let hasChanged = false;
    for (const { id, folder, own } of found.filter(({ usesArgo }) => usesArgo)) {
      // A root that brings its own Secrets is an install of Argo CD, and does not know the clusters of other installs.
      const others = [...shared, ...(own.length > 0 ? [] : ofInstalls)].sort(
        (a, b) => countSharedFolders(a.file, folder) - countSharedFolders(b.file, folder),
      );
      const clusters = keepLastVersions([...[...others, ...own].map(({ cluster }) => cluster), ...this.givenClusters]);
      hasChanged ||= JSON.stringify(clusters) !== JSON.stringify(this.argoClusters.get(id) ?? this.givenClusters);
      this.argoClusters.set(id, clusters);
    }
    return hasChanged;
  }

  private findClusters(objects: readonly RenderedObject[]): FoundCluster[] {
    return objects.flatMap(({ value, locate }) => {
      const cluster = readClusterSecret(value);
      return cluster ? { cluster, file: resolve(this.session.options.base, locate([])?.file ?? '') } : [];
    });
  }

  /** Reads those of the targets' plain manifests that contain a word. */
  private readPlainObjects(targets: readonly RenderedTarget[], word: string): RenderedObject[] {
    const sources = new Set(targets.flatMap((target) => target.sources));
    return [...this.repository.files]
      .filter(([path, source]) => sources.has(source) && this.repository.readText(path).includes(word))
      .flatMap(([path]) => readManifestObjects(this.repository.tree, path));
  }
}

function isArgoRender({ deployer }: TargetRender): boolean {
  return deployer !== undefined && /^(?:application|set)$/.test(getDeployerType(deployer) ?? '');
}

function countSharedFolders(file: string, folder: string): number {
  const steps = folder.split(sep);
  return file.split(sep).findIndex((step, index) => step !== steps[index]);
}

/** Of several Secrets for one cluster name, the last counts. An unreadable Secret gives way to a readable copy. */
function keepLastVersions(clusters: readonly ArgoCluster[]): ArgoCluster[] {
  const readable = new Set(clusters.flatMap(({ secretName, address }) => (address ? secretName : [])));
  const known = clusters.filter(({ secretName, address }) => address !== undefined || !readable.has(secretName));
  return [...new Map(known.map((cluster) => [cluster.address?.name ?? cluster.secretName, cluster])).values()];
}
