import { basename, dirname, join, resolve, sep } from 'node:path';
import { listSome } from '../../../policies/util/words';
import { useChart } from '../helm/parts';
import { Unrendered, type Rendering } from '../rendering';
import type { Session } from '../session';
import { wayTo } from '../tree';
import { renderPath, type ConfiguredTarget } from './configured';
import { RANK } from './declarations';
import { bootstrappedClusters, declaringFiles } from './declaring';
import { OTHER_FILES, type Entry } from './entry';
import { isFragment } from './fragments';
import type { Survey } from './survey';
import { Listings } from './listings';

const GIVE_VALUES = '(The setting targets can give the chart its values.)';
const OTHER_VALUES = /^(?!values\.yaml$).*values.*\.ya?ml$/;
const BEARS_ON_SIZE = /containers|replicas/i;
const UNUSED_COMPONENT = 'no target uses this Component. List it under the components of a kustomization.';
const UNUSED_PATCH =
  'it holds only parts of objects, and no target uses it. List it under the patches of a kustomization, or remove it.';

/** Lists everything that may be the root of a target, without rendering anything. */
export function findEntries(session: Session, survey: Survey, configured: readonly ConfiguredTarget[]): Entry[] {
  const listings = new Listings(session.checkout, survey.kustomizations);
  const unlisted = [...survey.files.keys()].filter((file) => !listings.isListed(file) && !isInChart(file, survey));
  return [
    ...configured.map((target) => configuredEntry(session, target)),
    ...bootstrappedClusters(session, survey),
    ...rootKustomizations(session, survey, listings),
    ...rootCharts(session, survey),
    ...declaringFiles(session, survey, unlisted),
    ...unlisted.filter((file) => isFragment(file, survey)).map((file) => unusedPatch(session, survey, file)),
  ];
}

/**
 * Reports a patch that no kustomization lists. This candidate is dropped if a render turns out to use the file, as an
 * Application's folder or a Flux patch may.
 */
function unusedPatch(session: Session, survey: Survey, file: string): Entry {
  const render = (into: Rendering): void => {
    into.uses.add(file);
    if (BEARS_ON_SIZE.test(survey.textOf(file))) throw new Unrendered(UNUSED_PATCH);
  };
  return { ...folderEntry(session, dirname(file), file, RANK.leftOver), name: OTHER_FILES, render };
}

function configuredEntry(session: Session, target: ConfiguredTarget): Entry {
  const folder = resolve(target.folder, target.path);
  const name = target.name ?? wayTo(session.options.base, folder);
  return {
    name,
    folder,
    spot: target.spot,
    rank: RANK.configured,
    render: (into) => renderPath(session, target, into),
  };
}

function folderEntry(session: Session, folder: string, file: string, rank: number): Entry {
  const render = (into: Rendering): Promise<void> => renderPath(session, { folder, path: '.' }, into);
  return { name: wayTo(session.options.base, folder), folder, file, spot: session.checkout.spotOf(file), rank, render };
}

function rootKustomizations(session: Session, survey: Survey, listings: Listings): Entry[] {
  return [...survey.kustomizations].flatMap(([folder, file]): Entry | [] => {
    if (!listings.isRoot(folder) || isInChart(folder, survey)) return [];
    const files = listings.filesOf(folder);
    const entry = folderEntry(session, folder, file, survey.rankOf(files));
    const isComponent = listings.isComponent(folder);
    const render = async (into: Rendering): Promise<void> => {
      for (const path of files) into.uses.add(path);
      if (!isComponent) await entry.render(into);
      else if ([...files].some((path) => BEARS_ON_SIZE.test(survey.textOf(path))))
        throw new Unrendered(UNUSED_COMPONENT);
    };
    return { ...entry, render, ...(isComponent && { name: OTHER_FILES, rank: RANK.leftOver }) };
  });
}

function rootCharts(session: Session, survey: Survey): Entry[] {
  const files = [...survey.files.keys()];
  return [...survey.charts].flatMap(([folder, file]): Entry | [] => {
    if (isInChart(folder, survey) || survey.kustomizations.has(folder)) return [];
    const templates = join(folder, 'templates') + sep;
    const own = files.filter((path) => path.startsWith(templates));
    const entry = folderEntry(session, folder, file, survey.rankOf(own));
    const withDefaults = async (into: Rendering): Promise<void> => {
      // Even if the chart fails to render, its templates must not be checked as plain manifests.
      for (const path of [file, ...own]) into.uses.add(path);
      await entry.render(into);
      for (const [index, failure] of into.failures.entries())
        if (failure.cause.includes('execution error'))
          into.failures[index] = { ...failure, cause: `${failure.cause} ${GIVE_VALUES}` };
    };
    if (!/^type: *["']?library/m.test(survey.textOf(file)))
      return { ...entry, render: withDefaults, caveat: valuesLeftOut(entry, survey) };
    const render = (into: Rendering): void => {
      useChart({ tree: session.checkout, folder }, into);
    };
    return { ...entry, name: OTHER_FILES, rank: RANK.leftOver, render };
  });
}

/**
 * Warns of values files beside a chart that is rendered with its defaults. A file's name does not prove that it is
 * deployed, but the user must not assume that it was checked.
 */
function valuesLeftOut({ name, folder }: Entry, survey: Survey): string | undefined {
  const files = [...survey.files.keys()]
    .filter((file) => dirname(file) === folder && OTHER_VALUES.test(basename(file)))
    .filter((file) => /resources|replica/i.test(survey.textOf(file)))
    .map((file) => basename(file));
  if (files.length === 0) return undefined;
  return `The chart ${name} is checked without ${listSome(files, 3)}. Name the values that you deploy in the setting targets.`;
}

function isInChart(path: string, { charts }: Survey): boolean {
  for (let folder = path; folder !== dirname(folder); folder = dirname(folder)) {
    if (/^(?:charts|templates)$/.test(basename(folder)) && charts.has(dirname(folder))) return true;
  }
  return false;
}
