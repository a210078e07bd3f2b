import type * as Yaml from 'yaml';
import type { Path } from '../../policies/util/path';

/**
 * Returns the line of the setting at a path in a podfit.yaml, or of the nearest key above it that exists.
 * The result is undefined if the `yaml` package is missing, as in a generated pack with an older package.json.
 */
export function findSettingLine(path: Path, original: string): number | undefined {
  const yaml = loadYamlPackage();
  if (yaml === undefined) return undefined;
  const { isCollection, isMap, isNode, isScalar, isSeq } = yaml;
  // The package does not take a lone carriage return for a line break, and misreads a `---` that is indented.
  const text = original.replace(/\r\n?/g, '\n').replace(/^[ \t]+---/, '---');
  const lineCounter = new yaml.LineCounter();
  const roots = yaml.parseAllDocuments(text, { lineCounter, stringKeys: true }).map(({ contents }) => contents);

  let node: unknown = roots.find((root) => isCollection(root));
  let offset = 0;
  for (const step of path) {
    const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && key.value === step) : undefined;
    const entry = isSeq(node) ? node.items[Number(step)] : pair?.key;
    if (!isNode(entry) || !entry.range) break;
    offset = entry.range[0];
    node = pair ? pair.value : entry;
  }
  return lineCounter.linePos(offset).line;
}

/** The package is loaded on demand, because only an error or a finding needs a line. */
function loadYamlPackage(): typeof Yaml | undefined {
  try {
    return require('yaml') as typeof Yaml;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'MODULE_NOT_FOUND') return undefined;
    throw error;
  }
}
