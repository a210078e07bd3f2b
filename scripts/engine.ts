import { existsSync, readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';

export const ROOT = join(__dirname, '..');
export const PROVIDER = 'pulumi-resource-kubernetes';

/** Where `npm run engine` puts the tools, and where the other commands look first. */
export const ENGINE_DIR =
  process.env.PODFIT_ENGINE_DIR ?? join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'podfit', 'engine');

/** Plugins that the user's own Pulumi has fetched, since runs here fetch none. */
function installedProviders(): string[] {
  const plugins = join(process.env.PULUMI_HOME ?? join(homedir(), '.pulumi'), 'plugins');
  const names = existsSync(plugins) ? readdirSync(plugins) : [];
  return names.filter((name) => /^resource-kubernetes-v4[\d.]+$/.test(name)).map((name) => join(plugins, name));
}

export function toolPath(): string {
  return [ENGINE_DIR, dirname(process.execPath), process.env.PATH ?? '', ...installedProviders()].join(delimiter);
}

export function findTool(name: string): string | undefined {
  return toolPath()
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find((file) => existsSync(file));
}

/** One line on how to get what a preview lacks, or undefined if it lacks nothing. */
export function missingForPreview(): string | undefined {
  if (findTool('pulumi') === undefined)
    return 'There is no Pulumi CLI: install it, or build it with Go by `npm run engine`.';
  if (findTool(PROVIDER) === undefined)
    return 'There is no provider: run `pulumi plugin install resource kubernetes 4.34.2`.';
  return undefined;
}
