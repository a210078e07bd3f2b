/** Kustomize starts an error with every folder that it entered, and with its attempt to read each one as a file. */
const TRACE =
  /(?:accumulating (?:resources|components): |accumulateDirectory: "?)+(?:accumulation err='accumulating resources from '[^']*': (?:'[^']*' must resolve to a file|read [^']*: is a directory)': )?(?:(?:recursed accumulation of|couldn't make target for) path '([^']*)': |recursed merging from path '[^']*': )?/g;
const MISSING_FILE =
  /^accumulation err='accumulating resources from '[^']*': (?:evalsymlink failure on '|open )([^':]*).*no such file.*/;
const MISSING_PATCH =
  /^trouble configuring builtin .*failed to get the patch file from path.*?: (?:evalsymlink failure on '|open )([^':]*).*no such file.*/;
/** The address of a value in Go's memory, which differs from run to run. */
const GO_POINTERS = /&\{(?:(?:0x[\da-f]+|<nil>) ?)+\}|\b0xc[\da-f]{9}\b/g;
const GO_OBJECT_ID = /(?:id )?resid\.ResId\{[^{}]*\{[^{}]*Kind:"(\w*)"[^{}]*\}, Name:"([^"]*)", Namespace:"([^"]*)"\}/g;

/**
 * Cuts a Kustomize error down to its cause and the folder in which it arose. The result is the same for every overlay
 * that leads there, so a report shows it once. Any other text is returned as it is.
 */
export function simplifyKustomizeError(error: string): string {
  // Each Component on the way quotes the error once more.
  const unquoted = error.includes('accumulateDirectory: "')
    ? error.replace(/(?:\\*")+\s*$/, '').replace(/\\+"/g, '"')
    : error;
  let folder: string | undefined;
  const cause = unquoted
    .replace(TRACE, (_, entered: string | undefined) => {
      folder = entered ?? folder;
      return '';
    })
    .replace(GO_POINTERS, '')
    .replace(GO_OBJECT_ID, (_, kind: string, name: string, namespace: string) =>
      namespace === '' ? `${kind} ${name}` : `${kind} ${namespace}/${name}`,
    )
    .replace(
      /merging from generator *: (\w+ \S+) does not exist; cannot merge or replace/,
      'a generator is to merge or replace $1, which does not exist',
    )
    .replace(/merging from generator *: /, 'a generator is to create an object, but ');
  const missing = [MISSING_FILE, MISSING_PATCH].find((pattern) => pattern.test(cause));
  if (missing) return cause.replace(missing, '$1: no such file or directory');
  return folder === undefined ? cause : `in ${folder}: ${cause}`;
}
