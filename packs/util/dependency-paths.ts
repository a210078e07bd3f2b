import { createRequire } from 'node:module';
import { join } from 'node:path';

/**
 * Lists the folders in which a generated pack's copy of podfit looks for its libraries, before Node's usual ones. A cdk8s
 * app may load the pack's settings without having installed the pack. The libraries are then those of the app's own
 * podfit, which pnpm does not hoist, and which npm may nest below another version.
 */
export function listDependencyPaths(): string[] {
  const ownModules = join(__dirname, '..', '..', '..', 'node_modules');
  try {
    return [ownModules, ...(createRequire(require.resolve('podfit/package.json')).resolve.paths('any') ?? [])];
  } catch {
    return [ownModules];
  }
}
