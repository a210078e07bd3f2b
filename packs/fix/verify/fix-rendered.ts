import { realpathSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import type { MendedReport } from '../../../policies/fix/rows';
import type { Config } from '../../../policies/settings/config';
import type { Decoded } from '../../manifests/encoding';
import { isWithin } from '../../manifests/files/ancestors';
import { Overlays } from '../../scan/unrendered/overlays';
import { rootOf } from '../../git/repository';
import { inScratch } from '../../util/temp-folder';
import { checkTargets } from '../../scan/targets';
import { copyWith } from './copy';
import { outcomeOf, withOutcomes, type Outcome } from './outcomes';
import { takePicture, type Ground, type Picture, type Scope } from './picture';
import { Proof, type State } from './proof';
import { Sources } from './sources';
import { blindSpotsIn, unseenPatchesIn } from './unseen';
import { planFlavors, planMends, type IsAsked, type Plan } from './wishes';
import type { ScanOptions } from '../../scan/options';

export interface FixedSources {
  /** The new text of each file that changes, by its name. Nothing has been written. */
  readonly files: ReadonlyMap<string, Decoded>;
  /** The workloads that change, each counted once however many targets deploy it. */
  readonly edited: number;
  /** Of the targets that were asked for, as they render with the edits. */
  readonly report: MendedReport;
}

/**
 * Edits sources for the targets under the paths. Every target of the repository has a say, whatever was asked for,
 * and an edit is kept only when a render of an edited copy shows that it did what it should and nothing else.
 */
export async function fixRendered(
  paths: readonly string[],
  rules: readonly string[],
  config: Config,
  options: ScanOptions,
): Promise<FixedSources> {
  const base = realpathSync.native('.');
  const checkout = { root: rootOf(paths, base), base };
  const asked: Scope = { paths, options };
  const all = widened(asked, checkout);
  const look = (scope: Scope, ground: Ground): Promise<Picture> => takePicture(scope, ground, checkout.root, config);
  const own = await look(asked, checkout);
  const first = all === asked ? own : await look(all, checkout);
  const isAsked = all === asked ? () => true : askedIn(own, first);
  const overlays = new Overlays();
  const blindSpotAt = blindSpotsIn(first, checkout, overlays);
  const unseenPatchOf = unseenPatchesIn(first, checkout, overlays, config);
  const uses = new Set([...own.targets, ...first.targets].flatMap((target) => [...target.uses]));
  for (const path of paths) uses.add(resolve(base, path));

  return inScratch(async (scratch) => {
    const render = (scope: Scope, { edited }: Sources): Promise<Picture> =>
      look(scope, copyWith(edited, checkout, uses, scratch));
    let state: State = { sources: new Sources(base), picture: first };
    const outcomes: Outcome[] = [];
    const carryOut = async ({ proposals, declined, idle = [] }: Plan): Promise<void> => {
      const reasons = new Map(declined);
      for (const proposal of proposals) {
        const reason =
          proposal.sourceEdits.map(({ file }) => blindSpotAt(file)).find(Boolean) ?? unseenPatchOf(proposal);
        if (reason !== undefined) reasons.set(proposal, reason);
      }
      const proof = new Proof(state, (sources) => render(all, sources));
      await proof.prove(proposals.filter((each) => !reasons.has(each)));
      for (const [wish, reason] of [...reasons, ...proof.declined])
        outcomes.push(outcomeOf(wish, state.sources, reason));
      for (const wish of [...proof.proved, ...idle]) outcomes.push(outcomeOf(wish, state.sources));
      state = proof.state;
    };
    if (rules.length > 0) await carryOut(planMends(state, rules, isAsked, config));
    await carryOut(planFlavors(state.picture, isAsked, config));

    const { sources, picture } = state;
    const last = all === asked ? picture : sources.edited.size === 0 ? own : await render(asked, sources);
    const edited = new Set(
      outcomes.flatMap(({ isEdited, file, title }) => (isEdited ? `${file ?? ''}\n${title}` : [])),
    );
    return {
      files: sources.edited,
      edited: edited.size,
      report: withOutcomes(checkTargets(last.targets, config), outcomes),
    };
  });
}

function widened(asked: Scope, { root, base }: Ground): Scope {
  const { paths, options } = asked;
  const { render, exclude = [] } = options;
  const isNarrowed = exclude.length > 0 || Boolean(render?.targets.length);
  if (paths.some((path) => isWithin(resolve(base, path), root)) && !isNarrowed) return asked;
  return {
    paths: [relative(base, root) || '.', ...paths],
    options: { ...options, exclude: [], render: render && { ...render, targets: [] } },
  };
}

/** Seen from the whole repository, a base is part of its overlays, and an overlay of the cluster that deploys it. */
function askedIn(own: Picture, all: Picture): IsAsked {
  const filesByTarget = new Map<string, Set<string | undefined>>();
  for (const { name = '', uses } of own.targets) {
    const files = own.objects.flatMap(({ target, items, locate }) =>
      target === name && items.length > 0 ? [locate([])?.file] : [],
    );
    const same = all.targets.filter((target) => target.name === name);
    const holders = all.targets.filter((target) => [...uses].every((path) => target.uses.has(path)));
    for (const { name: holder = '' } of same.length > 0 && uses.size > 0 ? same : holders)
      filesByTarget.set(holder, new Set([...(filesByTarget.get(holder) ?? []), ...files]));
  }
  return ({ target, locate }) => filesByTarget.get(target)?.has(locate([])?.file) === true;
}
