import { accessSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { InputError } from '../../policies/util/input-error';
import { isObject } from '../../policies/util/json';
import { printable } from '../../policies/util/printable';

export function isSettingsModule(file: string): boolean {
  return /\.[cm]?js$/.test(file);
}

/**
 * Runs a JavaScript module and returns the settings that it exports, not yet validated. Only a file that the user has
 * named may be given here, never one that podfit has found.
 */
export function requireSettings(file: string): object {
  accessSync(file);
  const exported = runModule(resolve(file));
  const settings = isObject(exported) && 'default' in exported ? exported.default : exported;
  // Without this check, a forgotten export would turn every cap off.
  if (!isObject(settings) || Object.keys(settings).length === 0)
    throw new InputError(
      'The module exports no settings. Assign them to module.exports, or make them its default export.',
    );
  return { ...settings };
}

function runModule(path: string): unknown {
  try {
    return createRequire(__filename)(path);
  } catch (error) {
    // An error may come from another realm or another copy of podfit, so `instanceof` would not recognise it.
    const { name, code, message = String(error) } = Object(error) as Partial<NodeJS.ErrnoException>;
    if (name === 'InputError') throw new InputError(message);
    if (code === 'ERR_REQUIRE_ESM')
      throw new InputError('An ES module needs Node 20.19 or later. Or use module.exports.');
    throw new InputError(printable(`The module failed to load: ${message.split('\n')[0] ?? ''}`));
  }
}
