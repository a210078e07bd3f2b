import { basename, resolve } from 'node:path';
import { dump } from 'js-yaml';
import { InputError } from '../../../policies/util/input-error';
import type { JsonObject } from '../../../policies/util/json';
import type { ManifestDocument } from '../../manifests/document';
import { peekMap, peekText, peekTexts } from '../fields';
import { flattenLists, parseFirst } from '../objects';
import {
  NotRenderedError,
  RenderError,
  Rendering,
  ToolError,
  type Locate,
  type RenderedObject,
  type SourceLocation,
} from '../rendering';
import type { RenderSession } from '../session';
import { summarizeToolError, findSecrets } from '../tools/error-summary';
import { createFieldLocator } from './lines';
import type { KustomizeConfig } from './config';
import { removeFailingPart } from './partial-build';
import { StagingFolder } from './staging-folder';
import { KustomizationStager } from './stager';

const ORIGIN = 'config.kubernetes.io/origin';
/** A folder under `generators` or `transformers` needs a build of its own, and that folder may list another. */
const MAX_NESTED_BUILDS = 3;
/** Without a base, each patch for one of its objects costs another run of Kustomize. */
const MAX_ATTEMPTS = 100;

/** Runs `kustomize build` on a staged copy of the kustomization, and traces each object back to its source file. */
export function buildKustomization(session: RenderSession, config: KustomizeConfig): Promise<Rendering> {
  const { tree, folder, value, locate, crdKinds = [] } = config;
  const lastPatch = locate(['patches', [value.patches].flat().length - 1]);
  return session.once(['kustomize', tree, folder, value, lastPatch, crdKinds], () => runBuild(session, config, [], 0));
}

/** Applies Kustomize patches to objects that are already rendered. The kustomization lists no resources of its own. */
export function patchObjects(
  session: RenderSession,
  config: KustomizeConfig,
  objects: readonly RenderedObject[],
): Promise<Rendering> {
  return runBuild(session, config, objects, 0);
}

function runBuild(
  session: RenderSession,
  config: KustomizeConfig,
  given: readonly RenderedObject[],
  depth: number,
): Promise<Rendering> {
  return Rendering.capture(async (into) => {
    if (depth > MAX_NESTED_BUILDS) throw new RenderError('The folders of its generators or transformers form a cycle.');
    // Kustomize would refuse it too, if it saw it without the field that is added below.
    if (given.length === 0 && isEmpty(config.value))
      throw new RenderError('The kustomization is empty, which Kustomize refuses.', locateKustomizationFile(config));
    const staging = new StagingFolder();
    const buildInner = (inner: KustomizeConfig): Promise<Rendering> => runBuild(session, inner, [], depth + 1);
    const stager = new KustomizationStager(session, staging, into, buildInner, config.crdKinds);
    const cwd = staging.toStagedPath(config.tree, config.folder);
    const requested = peekTexts(config.value, 'buildMetadata');
    const value = { ...config.value, buildMetadata: [...new Set([...requested, 'originAnnotations'])] };
    await stager.addKustomization({ ...config, value }, { given });
    if (stager.isUnreliable || into.failures.length > 0) return;

    let lastError = '';
    const explain = (stderr: string): string => {
      lastError = stderr;
      const secrets = [
        ...session.secrets,
        ...stager.secrets,
        ...[dump(config.value), ...session.readUsedFiles(into)].flatMap(findSecrets),
      ];
      return summarizeToolError(stderr, secrets, staging.displayNames);
    };
    // Kustomize can read only staged files anyway, so its load restrictor would just refuse what Flux accepts.
    const args = [...(staging.loadsOutsideRoot ? ['--load-restrictor=LoadRestrictionsNone'] : []), '.'];
    const access = staging.downloads ? 'proxy' : 'none';
    const build = (attempt: number): Promise<readonly ManifestDocument[]> =>
      session.run.renderer
        .render({ tool: 'kustomize', args, input: staging.input.copy(), cwd, access, explain })
        .catch((error: unknown) => {
          if (!(error instanceof ToolError)) throw error;
          const location = locateKustomizeError(error.message, stager, staging);
          // A base was left out and is already reported. The error may be that of a patch for this base.
          if (location !== undefined || !removeFailingPart(lastError, cwd, stager.partial, staging, into))
            throw error.at(location);
          if (attempt < MAX_ATTEMPTS) return build(attempt + 1);
          throw new NotRenderedError('it changes too many objects of the part that podfit could not render.');
        });
    const output = await build(1);

    for (const { value: built } of output.flatMap((each) => flattenLists(each.value))) {
      const origin = peekText(built, 'metadata', 'annotations', ORIGIN) ?? '';
      const object = requested.includes('originAnnotations') ? built : withoutOrigin(built);
      let locate: Locate | undefined;
      const trace = (): Locate => {
        const stagedPath = resolve(cwd, peekText(parseFirst(origin, 'An origin'), 'path') ?? '');
        const original = staging.originals.get(stagedPath);
        return original
          ? createFieldLocator(object, stagedPath, original, stager.patches)
          : () => locateKustomizationFile(config);
      };
      into.objects.push({ value: object, locate: (path) => (locate ??= trace())(path) });
    }
  });
}

/**
 * Finds the file that a Kustomize error is about. The message gives a path relative to whichever base lists the file,
 * and does not say which base that is.
 */
function locateKustomizeError(
  message: string,
  { missing }: KustomizationStager,
  { originals }: StagingFolder,
): SourceLocation | undefined {
  if (message.includes('no such file')) return missing[0];
  for (const original of originals.values()) {
    if (!('tree' in original) || !message.includes(`/${basename(original.path)}`)) continue;
    const error = original.tree.documents(original.path).find((each) => each instanceof InputError);
    if (error) return original.tree.locate(original.path, error.line);
  }
  return undefined;
}

function isEmpty(kustomization: JsonObject): boolean {
  return Object.entries(kustomization).every(
    ([key, value]) => /^(?:apiVersion|kind)$/i.test(key) || value == null || value === '',
  );
}

function locateKustomizationFile({ locate }: KustomizeConfig): ReturnType<Locate> {
  const location = locate([]);
  return location && { file: location.file };
}

/** Removes the annotation in which Kustomize names the object's file. */
function withoutOrigin(object: JsonObject): JsonObject {
  const metadata = { ...peekMap(object, 'metadata') };
  const others = Object.entries(peekMap(metadata, 'annotations')).filter(([key]) => key !== ORIGIN);
  if (others.length > 0) metadata.annotations = Object.fromEntries(others);
  else delete metadata.annotations;
  return { ...object, metadata };
}
