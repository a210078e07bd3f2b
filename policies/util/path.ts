/** The keys and indexes that lead from the root of an object to one field. */
export type Path = readonly (string | number)[];

const PLAIN_KEY = /^[A-Za-z_][\w-]*$/;

/**
 * Returns the path with one more step. The array is allocated at its exact length, because a spread would leave 16
 * spare slots and reading one pod creates about thirty paths.
 */
export function appendToPath(path: Path, step: string | number): Path {
  const longer = new Array<string | number>(path.length + 1);
  for (let depth = 0; depth < path.length; depth++) longer[depth] = path[depth] ?? step;
  longer[path.length] = step;
  return longer;
}

/** Formats a path for a message, such as `spec.containers[0].name` or `metadata.annotations["podfit/pinned"]`. */
export function formatPath(path: Path): string {
  let text = '';
  for (const step of path) {
    if (typeof step === 'number') text += `[${step}]`;
    else if (!PLAIN_KEY.test(step)) text += `[${JSON.stringify(step)}]`;
    else text += text === '' ? step : `.${step}`;
  }
  return text;
}
