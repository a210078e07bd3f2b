import type { JsonObject } from '../../../policies/util/json';
import { peek, peekList, peekMap, peekScalar, peekText } from '../fields';
import { toRequester, type Rendering } from '../rendering';
import type { RenderSession } from '../session';
import { listSizeFields } from '../unknown/size-fields';
import { hasCiphertext } from '../unknown/sops';
import { describeDependence } from '../unknown/unknown-values';
import { expandVariables, type VariableUse } from './envsubst';
import { describeUnreadable, findConfigData, mayBeAbsent, readFluxReference, type FindObject } from './references';
import { rewriteAsYaml } from './yaml-text';

const SUBSTITUTE_KEY = 'kustomize.toolkit.fluxcd.io/substitute';
const NOT_GIVEN = 'which postBuild does not give. Add it to substitute.';

interface PostBuildVariables {
  /** The value of each variable, or for an encrypted one the reason why it is unknown. */
  readonly values: Map<string, string | { readonly cause: string }>;
  /** Set if a ConfigMap or Secret of `substituteFrom` is missing, and so may define any other variable. */
  readonly missing: { readonly cause: string } | undefined;
}

function readVariables(session: RenderSession, kustomization: JsonObject, find: FindObject): PostBuildVariables {
  const postBuild = peekMap(kustomization, 'spec', 'postBuild');
  const values: PostBuildVariables['values'] = new Map();
  let missing: PostBuildVariables['missing'];
  for (const entry of peekList(postBuild, 'substituteFrom')) {
    const reference = readFluxReference(kustomization, entry);
    const data = findConfigData(reference, find, session.secrets);
    const verb = data ? 'comes' : 'may come';
    const unknown = { cause: `which ${verb} from ${describeUnreadable(reference, data !== undefined)}` };
    if (data === undefined && !mayBeAbsent(entry, reference, find)) missing ??= unknown;
    for (const [name, value] of data ?? []) values.set(name, hasCiphertext(value) ? unknown : value);
  }
  for (const [name, value] of Object.entries(peekMap(postBuild, 'substitute')))
    values.set(name, peekScalar(value) ?? '');
  return { values, missing };
}

/**
 * Substitutes the `${VAR}` variables of a Flux Kustomization's `postBuild`. A variable that podfit cannot know becomes
 * the token of an unknown value. An object whose size depends on a variable that nothing sets is not sized.
 */
export function substituteVariables(
  session: RenderSession,
  kustomization: JsonObject,
  find: FindObject,
  rendering: Rendering,
): void {
  const { unknownValues } = session;
  const { values, missing } = readVariables(session, kustomization, find);
  const isAlways = peekText(kustomization, 'spec', 'postBuild', 'substituteStrategy') === 'Always';
  if (values.size === 0 && missing === undefined && !isAlways) return;

  const resolve = ({ name, fallback, evaluate }: VariableUse, marksUnset: boolean): string => {
    const unset = marksUnset && fallback === undefined ? { cause: NOT_GIVEN } : '';
    const value = values.get(name) ?? missing ?? unset;
    if (typeof value !== 'string') {
      const isPlain = unknownValues.findIn(fallback).length === 0;
      return unknownValues.toToken({ name: `\${${name}}`, ...value, fallback: isPlain ? fallback : undefined });
    }
    // A parent Kustomization may have passed an unknown value on. An operator would cut its token.
    const text = value.replaceAll('\n', '');
    return unknownValues.findIn(text).length > 0 ? text : evaluate(text);
  };
  const substitute = (object: JsonObject, marksUnset: boolean): JsonObject =>
    rewriteAsYaml(object, (text) =>
      text.includes('$') ? expandVariables(text, (use) => resolve(use, marksUnset)) : text,
    );
  const findUnset = (value: unknown): ReturnType<typeof unknownValues.findIn> =>
    unknownValues.findIn(value).filter(({ cause }) => cause === NOT_GIVEN);

  rendering.objects = rendering.objects.flatMap((object) => {
    if (['labels', 'annotations'].some((key) => peek(object.value, 'metadata', key, SUBSTITUTE_KEY) === 'disabled'))
      return object;
    const marked = substitute(object.value, true);
    if (findUnset(marked).length === 0) return { ...object, value: marked };
    const decisive = findUnset(listSizeFields(marked));
    if (decisive.length === 0) return { ...object, value: substitute(object.value, false) };
    rendering.gaps.push({ ...toRequester(object), reason: describeDependence(decisive) });
    return [];
  });
}
