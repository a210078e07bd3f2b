import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { peekText } from '../../policies/kubernetes/field-reader';
import { parseSettings } from '../settings/settings-text';
import { getFileType } from '../util/file-type';
import { getProjectName } from './pulumi-env';

// Pulumi runs a pack in the pack's own folder, and tells it the project's name but not the project's folder.

const PROJECT_FILES = ['Pulumi.yaml', 'Pulumi.yml', 'Pulumi.json'];
const MAX_SEARCH_DEPTH = 4;

export interface PulumiProject {
  /** The folder of Pulumi.yaml. */
  readonly folder: string;
  /** The program's working directory, at which a Helm chart's relative path starts. */
  readonly programFolder: string;
}

/**
 * Finds the project that Pulumi is running. It looks at and above the working directory of the process that started the
 * pack, the shell's directory, and the pack's folder. Failing that it looks below, as `pulumi -C apps/shop` requires.
 */
export function findPulumiProject(): PulumiProject | undefined {
  const nearby = [process.env.PWD ?? [], findInstallingFolder() ?? []].flat();
  for (const start of [readParentDirectory() ?? [], nearby, process.cwd()].flat()) {
    const project = findProjectAbove(resolve(start));
    if (project !== undefined) return project;
  }
  if (getProjectName() === undefined) return undefined;
  for (const start of nearby) {
    const [project, another] = findProjectsBelow(start, MAX_SEARCH_DEPTH);
    if (project !== undefined) return another === undefined ? project : undefined;
  }
  return undefined;
}

/** Returns the folder whose node_modules holds the pack, if the pack is installed as a dependency. */
export function findInstallingFolder(): string | undefined {
  const [folder, inside] = process.cwd().split(`${sep}node_modules${sep}`);
  return inside === undefined ? undefined : folder;
}

/** Only Linux has this. Unlike PWD, it follows `pulumi --cwd` and the Automation API's `workDir`. */
function readParentDirectory(): string | undefined {
  try {
    return readlinkSync(`/proc/${process.ppid}/cwd`);
  } catch {
    return undefined;
  }
}

function findProjectAbove(folder: string): PulumiProject | undefined {
  return readProject(folder) ?? (dirname(folder) === folder ? undefined : findProjectAbove(dirname(folder)));
}

function findProjectsBelow(folder: string, depth: number): PulumiProject[] {
  const project = readProject(folder);
  if (project !== undefined) return [project];
  return depth === 0 ? [] : listSubfolders(folder).flatMap((subfolder) => findProjectsBelow(subfolder, depth - 1));
}

function listSubfolders(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isDirectory() && entry.name !== 'node_modules' && !entry.name.startsWith('.'))
      .map(({ name }) => join(folder, name));
  } catch {
    return [];
  }
}

/** Returns undefined unless the folder holds the project that is running. If its name is not known, any project does. */
function readProject(folder: string): PulumiProject | undefined {
  const file = PROJECT_FILES.map((name) => join(folder, name)).find((path) => getFileType(path) === 'file');
  if (file === undefined) return undefined;
  let project: unknown;
  try {
    project = parseSettings(readFileSync(file)).stored;
  } catch {
    // Pulumi has read the running project's file, so a broken one belongs to another project.
    return undefined;
  }
  const name = getProjectName();
  if (name !== undefined && peekText(project, 'name') !== name) return undefined;
  const main = resolve(folder, peekText(project, 'main') ?? '.');
  return { folder, programFolder: getFileType(main) === 'folder' ? main : dirname(main) };
}
