import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import type { TargetSetting } from '../../../policies/settings/settings';
import { InputError } from '../../../policies/util/input-error';
import type { JsonObject } from '../../../policies/util/json';
import { isWithin } from '../../manifests/files/ancestors';
import { getFileType } from '../../util/file-type';
import { peekList, peekText } from '../fields';
import type { InlineValues } from '../helm/input';
import type { Locate, SourceLocation } from '../location';
import { createLocator } from '../objects';
import type { RenderSession } from '../session';

/**
 * Turns the map at an index of a target's `values` into a layer that knows its place in the settings file. No key is
 * added there, because the settings only tell podfit what is deployed.
 */
export function toSettingsValues(
  { checkout: tree, options }: RenderSession,
  target: Omit<TargetSetting, 'name'> & { readonly name?: string; readonly location?: SourceLocation },
  index: number,
): InlineValues {
  const inline = target.values?.[index] as JsonObject;
  const given = resolve(options.base, target.location?.file ?? '');
  const file = getFileType(given) === 'file' ? realpathSync.native(given) : undefined;
  if (file === undefined || !isWithin(tree.root, file)) return { inline, isClosed: true };
  // The settings of the run may come from elsewhere, such as a flag, so the entry is looked for by its content.
  const isEntry = (entry: unknown): boolean =>
    peekText(entry, 'path') === target.path &&
    peekText(entry, 'name') === target.name &&
    peekText(entry, 'namespace') === target.namespace &&
    JSON.stringify(peekList(entry, 'values')[index]) === JSON.stringify(inline);
  let locate: Locate | undefined;
  for (const document of tree.documents(file)) {
    if (document instanceof InputError) continue;
    const entry = peekList(document.value, 'targets').findIndex(isEntry);
    if (entry >= 0) locate = createLocator(tree, file, document, ['targets', entry, 'values', index]);
  }
  return { inline, locate, isClosed: true };
}
