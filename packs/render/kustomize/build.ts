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
/** A folder under `generators` or `transformers` needs a build of its own, and that folder may list another. */
const MOST_NESTED_BUILDS = 3;

/** Runs `kustomize build` on a staged copy of the kustomization, and traces each object back to its source file. */
export function buildKustomization(session: Session, recipe: Recipe): Promise<Rendering> {
  const { tree, folder, value, locate } = recipe;
  const lastPatch = locate(['patches', [value.patches].flat().length - 1]);
  return session.once(['kustomize', tree, folder, value, lastPatch], () => build(session, recipe, [], 0));
}

/** Applies Kustomize patches to objects that are already rendered. The kustomization lists no resources of its own. */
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
    // Kustomize can read only staged files anyway, so its load restrictor would just refuse what Flux accepts.
    const args = [...(stage.reachesUp ? ['--load-restrictor=LoadRestrictionsNone'] : []), '.'];
    const access = stage.downloads ? 'proxy' : 'none';
    const output = await session.runner
      .run({ tool: 'kustomize', args, cwd, access, explain })
      .catch((error: unknown) => {
        if (!(error instanceof ToolError)) throw error;
        const spot = blamedIn(error.message, vetting, stage);
        // A base was left out and is already reported. The error is probably that of a patch for this base.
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

/**
 * Finds the file that a Kustomize error is about. The message gives a path relative to whichever base lists the file,
 * and does not say which base that is.
 */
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

/** Returns the annotation in which Kustomize names the object's file, and removes it unless the user asked for it. */
function takeOrigin(object: JsonObject, isWanted: boolean): string {
  const metadata = mapAt(object, 'metadata');
  const { [ORIGIN]: origin, ...others } = mapAt(metadata, 'annotations');
  if (!isWanted && Object.keys(others).length > 0) metadata.annotations = others;
  else if (!isWanted) delete metadata.annotations;
  return peekText(origin) ?? '';
}
