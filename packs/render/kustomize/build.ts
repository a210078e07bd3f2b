import { basename, resolve } from 'node:path';
import { dump } from 'js-yaml';
import { InputError } from '../../../policies/util/input-error';
import type { JsonObject } from '../../../policies/util/json';
import { mapAt, peekText, textsAt } from '../fields';
import { itemsOf, parseAll, parseFirst } from '../objects';
import { RenderError, Rendering, ToolError, type Locate, type RenderedObject, type Spot } from '../rendering';
import type { Session } from '../session';
import { causeIn, secretsIn } from '../tools/cause';
import { locator } from './lines';
import type { Recipe } from './recipe';
import { Stage } from './stage';
import { Vetting } from './vetting';

const ORIGIN = 'config.kubernetes.io/origin';
/** Each is a build that gives the plugins of the one before. */
const MOST_NESTED_BUILDS = 3;

export function buildKustomization(session: Session, recipe: Recipe): Promise<Rendering> {
  const { tree, folder, value, locate } = recipe;
  const lastPatch = locate(['patches', [value.patches].flat().length - 1]);
  return session.once(['kustomize', tree, folder, value, lastPatch], () => build(session, recipe, [], 0));
}

/** For objects that are rendered already. The recipe has patches, and no resources of its own. */
export function patchObjects(session: Session, recipe: Recipe, objects: readonly RenderedObject[]): Promise<Rendering> {
  return build(session, recipe, objects, 0);
}

function build(session: Session, recipe: Recipe, given: readonly RenderedObject[], depth: number): Promise<Rendering> {
  const work = async (into: Rendering, folder: string): Promise<void> => {
    if (depth > MOST_NESTED_BUILDS)
      throw new RenderError('The folders of its generators or transformers form a cycle.');
    const stage = new Stage(folder);
    const vetting = new Vetting(session, stage, into, (inner) => build(session, inner, [], depth + 1));
    const cwd = stage.placeOf(recipe.tree, recipe.folder);
    const asked = textsAt(recipe.value, 'buildMetadata');
    const value = { ...recipe.value, buildMetadata: [...new Set([...asked, 'originAnnotations'])] };
    await vetting.addKustomization({ ...recipe, value }, [], given);
    if (vetting.isSpoilt || into.failures.length > 0) return;

    const explain = (stderr: string): string => {
      const secrets = [
        ...session.secrets,
        ...vetting.secrets,
        ...[dump(recipe.value), ...session.textsOf(into)].flatMap(secretsIn),
      ];
      return causeIn(stderr, secrets, stage.names);
    };
    // The stage confines what is read, so the restrictor would only refuse what Flux takes.
    const args = [...(stage.reachesUp ? ['--load-restrictor=LoadRestrictionsNone'] : []), '.'];
    const access = stage.downloads ? 'proxy' : 'none';
    const output = await session.runner
      .run({ tool: 'kustomize', args, cwd, access, explain })
      .catch((error: unknown) => {
        if (!(error instanceof ToolError)) throw error;
        const spot = blamedIn(error.message, vetting, stage);
        // A patch may well be meant for the base that was left out.
        if (spot === undefined && into.gaps.length > 0) return '';
        throw error.at(spot);
      });

    for (const { value: object } of parseAll(output, "Kustomize's output").flatMap((each) => itemsOf(each.value))) {
      const origin = takeOrigin(object, asked.includes('originAnnotations'));
      let locate: Locate | undefined;
      const trace = (): Locate => {
        const place = resolve(cwd, peekText(parseFirst(origin, 'An origin'), 'path') ?? '');
        const original = stage.originals.get(place);
        return original ? locator(object, place, original, vetting.patches) : () => fileOf(recipe);
      };
      into.objects.push({ value: object, locate: (path) => (locate ??= trace())(path) });
    }
  };
  return Rendering.of((into) => session.inFolder((folder) => work(into, folder)));
}

/** Kustomize names a file from the folder of whichever base lists it, and does not say which that is. */
function blamedIn(message: string, { missing }: Vetting, { originals }: Stage): Spot | undefined {
  if (message.includes('no such file')) return missing[0];
  for (const original of originals.values()) {
    if (!('tree' in original) || !message.includes(`/${basename(original.path)}`)) continue;
    const fault = original.tree.documents(original.path).find((each) => each instanceof InputError);
    if (fault) return original.tree.spotOf(original.path, fault.line);
  }
  return undefined;
}

function fileOf({ locate }: Recipe): ReturnType<Locate> {
  const spot = locate([]);
  return spot && { file: spot.file };
}

function takeOrigin(object: JsonObject, isWanted: boolean): string {
  const metadata = mapAt(object, 'metadata');
  const { [ORIGIN]: origin, ...others } = mapAt(metadata, 'annotations');
  if (!isWanted && Object.keys(others).length > 0) metadata.annotations = others;
  else if (!isWanted) delete metadata.annotations;
  return peekText(origin) ?? '';
}
