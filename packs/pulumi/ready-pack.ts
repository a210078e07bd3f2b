import { findInstallingFolder, findPulumiProject } from './project-folder';
import { loadProjectSettings } from './project-settings';
import { servePack } from './start-pack';

// The pack that `--policy-pack node_modules/podfit/packs/pulumi` starts. It is the only pack that reads the project's
// podfit.yaml. One in the pack's own folder takes its place.

servePack('podfit', () => {
  const project = findPulumiProject();
  const folders = project
    ? [project.programFolder, project.folder]
    : [process.env.PWD ?? [], findInstallingFolder() ?? []].flat();
  const packFolder = process.cwd();
  // Messages name files from the working directory, and the user thinks from the project's.
  if (project) process.chdir(project.folder);
  return loadProjectSettings(folders, packFolder);
});
