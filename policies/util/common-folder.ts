/** Returns the folder that all the paths are under, with its final slash, or an empty string if there is none. */
export function findCommonFolder([first = '', ...others]: readonly string[]): string {
  const toFolder = (path: string): string => path.slice(0, path.lastIndexOf('/') + 1);
  let folder = toFolder(first);
  for (const path of others) while (!path.startsWith(folder)) folder = toFolder(folder.slice(0, -1));
  return folder;
}
