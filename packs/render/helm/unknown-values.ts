import { mapStrings, peekMap } from '../fields';
import type { Rendering } from '../rendering';
import type { RenderSession } from '../session';
import { hasCiphertext, markEncryptedValues } from '../unknown/sops';
import { renderWithStandIns } from '../unknown/stand-ins';
import type { UnknownValue } from '../unknown/unknown-values';
import { findComparedWords } from './compared-words';
import type { HelmTemplateInput, HelmValues } from './input';

const ENCRYPTED = 'Move what affects the size out of the encrypted values.';

/** Calls `render` once if all values of a release are known, and otherwise several times with stand-ins. */
export async function withStandIns(
  session: RenderSession,
  release: HelmTemplateInput,
  render: (release: HelmTemplateInput) => Promise<Rendering>,
  into: Rendering,
): Promise<Rendering> {
  const { unknownValues } = session;
  const { parameters = [] } = release;
  const layers = (release.values ?? []).map((layer) => markEncryptedLayer(session, layer, into));
  const inline = layers.map((layer) => 'inline' in layer && layer.inline);
  const unknowns = unknownValues.findIn([inline, parameters]);
  if (unknowns.length === 0) return render(release);

  const wordsByKey = findComparedWords(release.chart);
  const words = new Map<UnknownValue, string[]>();
  mapStrings([inline, parameters.map(({ name, value }) => ({ [name.replace(/.*\./, '')]: value }))], (text, path) => {
    for (const unknown of unknownValues.findIn(text))
      words.set(unknown, [...new Set([...(words.get(unknown) ?? []), ...(wordsByKey.get(String(path.at(-1))) ?? [])])]);
    return text;
  });
  const listWords = (unknown: UnknownValue): string[] => words.get(unknown) ?? [];
  return renderWithStandIns(unknowns, listWords, (choose) =>
    render({
      ...release,
      values: layers.map((layer) =>
        'inline' in layer ? { ...layer, inline: unknownValues.replace(layer.inline, choose) } : layer,
      ),
      parameters: parameters.map((each) => ({
        ...each,
        value: String(unknownValues.replace<unknown>(each.value, choose)),
      })),
    }),
  );
}

/** The result has no `locate`, because an edit would break the checksum that SOPS keeps. */
function markEncryptedLayer({ unknownValues }: RenderSession, layer: HelmValues, into: Rendering): HelmValues {
  if ('inline' in layer && hasCiphertext(JSON.stringify(layer.inline)))
    return { inline: markEncryptedValues(unknownValues, layer.inline, `which is encrypted. ${ENCRYPTED}`) };
  if (!('path' in layer)) return layer;
  const { tree, path } = layer;
  tree.markUsed(path, into);
  if (!hasCiphertext(tree.text(path))) return layer;
  const cause = `which is encrypted in ${tree.displayName(path)}. ${ENCRYPTED}`;
  return { inline: markEncryptedValues(unknownValues, peekMap(tree.document(path)?.value), cause) };
}
