import { existsSync } from 'node:fs';
import { SETTINGS_FILE } from '../settings/settings-file';
import { findInstallingFolder, findPulumiProject } from './project-folder';
import { loadProjectSettings } from './project-settings';
import { servePack } from './start-pack';

// The pack that `--policy-pack node_modules/podfit/packs/pulumi` starts. It is the only pack that reads the project's
// podfit.yaml. One in the pack's own folder, which is the working directory, takes its place.

servePack('podfit', () => {
  const project = findPulumiProject();
  const folders = project
    ? [project.programFolder, project.folder]
    : [process.env.PWD ?? [], findInstallingFolder() ?? []].flat();
  return loadProjectSettings(folders, existsSync(SETTINGS_FILE) ? SETTINGS_FILE : undefined);
});
