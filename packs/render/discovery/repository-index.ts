import { realpathSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { InputError } from '../../../policies/util/input-error';
import type { JsonObject } from '../../../policies/util/json';
import { getFileType } from '../../util/file-type';
import { isWithin } from '../../manifests/files/ancestors';
import { CHART_FILE } from '../../manifests/files/charts';
import { findDeployTool } from '../../manifests/files/deploy-tools';
import { KUSTOMIZATION_FILES } from '../../kustomize/file';
import type { InputSource } from '../../manifests/files/sources';
import { matchesFluxReference, type FluxReference } from '../flux/references';
import { readManifestObjects } from '../objects';
import { toRelativePath, type FileTree } from '../tree';
import { RANK, rankText } from './deployers';
import { KustomizationIndex } from './kustomization-index';

const MAY_BE_WANTED = /toolkit\.fluxcd\.io\/|extensions\.fluxcd\.io\/|\bConfigMap\b|Secret\b|\bOnePasswordItem\b/;

/** An index of the files under the given paths, and of the kustomizations and charts among them, by real path. */
export class RepositoryIndex {
  /** The sources that are regular files of the repository. */
  readonly files = new Map<string, InputSource>();
  /** The sources that cannot be accessed, or are not regular files. */
  readonly others: InputSource[] = [];
  /** These two map a folder to its kustomization file or its Chart.yaml. */
  readonly kustomizations = new Map<string, string>();
  readonly charts = new Map<string, string>();
  /** The files that have Helmfile or the like deploy something. */
  readonly toolFiles = new Set<string>();
  readonly listings: KustomizationIndex;
  private readonly ranks = new Map<string, number>();
  private declared: { file: string; value: JsonObject }[] | undefined;

  constructor(
    readonly tree: FileTree,
    sources: readonly InputSource[],
  ) {
    for (const source of sources) {
      if (source.path === undefined || source.error || getFileType(source.path) !== 'file') {
        this.others.push(source);
        continue;
      }
      const [path, folder] = [realpathSync.native(source.path), realpathSync.native(dirname(source.path))];
      this.files.set(path, source);
      if (KUSTOMIZATION_FILES.includes(basename(source.path))) this.kustomizations.set(folder, path);
      else if (basename(source.path) === CHART_FILE) this.charts.set(folder, path);
      else if (findDeployTool(source.name, this.readText(path))) this.toolFiles.add(path);
    }
    this.listings = new KustomizationIndex(tree, this.kustomizations);
  }

  /** Whether the path lies among the templates or the subcharts of a chart. */
  isInChart(path: string): boolean {
    for (let folder = path; folder !== dirname(folder); folder = dirname(folder)) {
      if (/^(?:charts|templates)$/.test(basename(folder)) && this.charts.has(dirname(folder))) return true;
    }
    return false;
  }

  listTemplates(chart: string): string[] {
    const templates = join(chart, 'templates') + sep;
    return [...this.files.keys()].filter((path) => path.startsWith(templates));
  }

  /** Returns the lowest rank among the files. */
  rankFiles(files: Iterable<string>): number {
    let lowest: number = RANK.namesNothing;
    for (const file of files) {
      const rank = this.ranks.get(file) ?? rankText(this.readText(file));
      this.ranks.set(file, rank);
      lowest = Math.min(lowest, rank);
    }
    return lowest;
  }

  /**
   * Finds a Flux source, ConfigMap or Secret that no render of the target produced. It takes the one whose file is
   * nearest to the target's folder.
   */
  find(wanted: FluxReference, folder: string): JsonObject | undefined {
    this.declared ??= [...this.files.keys()]
      .filter((file) => !file.includes(`${sep}templates${sep}`) && MAY_BE_WANTED.test(this.readText(file)))
      .flatMap((file) => readManifestObjects(this.tree, file).map(({ value }) => ({ file, value })));
    const found = this.declared.filter(({ value }) => matchesFluxReference(value, wanted));
    const isData = wanted.kind === 'ConfigMap' || wanted.kind === 'Secret';
    for (let above = folder; isWithin(this.tree.root, above); above = dirname(above)) {
      const near = found.filter(({ file }) => isWithin(above, file));
      // Each cluster has its own variables under the same name, so another cluster's must not be used.
      const belongsToOtherCluster =
        near.length > 1 ||
        (above !== folder && near.some(({ file }) => /(?:^|\/)clusters\//.test(toRelativePath(this.tree.root, file))));
      if (near.length > 0) return isData && belongsToOtherCluster ? undefined : near[0]?.value;
      if (above === this.tree.root) break;
    }
    return undefined;
  }

  /** Returns an empty text for an unreadable file. The render that needs the file reports the error. */
  readText(file: string): string {
    try {
      return this.tree.text(file);
    } catch (error) {
      if (error instanceof InputError) return '';
      throw error;
    }
  }
}
