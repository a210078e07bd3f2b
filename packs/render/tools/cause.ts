const MOST_CHARACTERS = 500;
const SHORTEST_SECRET = 4;
const HIDDEN = '…';

const NOISE = /^(?:# Warning|WARNING|Warning|level=(?:INFO|WARN)|walk\.go|coalesce\.go|Use --debug)/;
/** Kustomize tells of each folder on its way down, and that it first tried each as a file. */
const DESCENT =
  /accumulating (?:resources|components): (?:accumulation err='accumulating resources from '[^']*': (?:'[^']*' must resolve to a file|read [^']*: is a directory)': )?(?:recursed (?:accumulation of|merging from) path '[^']*': )?/g;
const MISSING_FILE =
  /^accumulation err='accumulating resources from '[^']*': (?:evalsymlink failure on '|open )([^':]*).*no such file.*/;
/** Whole objects, patches and bytes, as Go prints them, and the start of a value that YAML could not take. */
const QUOTED_CONTENT =
  /(?:&?\{\{|\{\\*"|map\[).*[\]}]|\[patch: ".*"\]|(?<=\bfrom )'[^']*apiVersion.*'|\[(?:\d+ )+\d+\]|(?<=!!\w+ |config: )`[^`]*`/g;

const SECRET_BLOCK = /\b(?:data|stringData|literals)\\*["']?[ \t]*:/;
const SECRET_FIELD = /^.*?(?:secret|passw|token|key|credential)[\w-]*["']?[ \t]*[:=](.+)$/gim;

export function withoutLogin(text: string): string {
  return text.replace(/\b((?:https?|oci):\/\/)[^/?#\s]*@/gi, '$1');
}

/** A tool's error as one line. `folders` says what each temporary folder stands for. */
export function causeIn(
  stderr: string,
  secrets: Iterable<string>,
  folders: readonly (readonly [temporary: string, shown: string])[] = [],
): string {
  let text = stderr;
  for (const [temporary, shown] of folders)
    text = text.replaceAll(`${temporary}/`, shown === '.' ? '' : `${shown}/`).replaceAll(temporary, shown);
  const lines = text.split('\n').filter((line) => !NOISE.test(line));
  const first = Math.max(
    lines.findIndex((line) => /^(?:error|fatal):/i.test(line)),
    0,
  );
  text = lines
    .slice(first)
    .join(' ')
    .replace(/^(?:error|fatal): */i, '')
    .replace(DESCENT, '')
    .replace(MISSING_FILE, '$1: no such file or directory');
  for (const secret of [...secrets]
    .filter(({ length }) => length >= SHORTEST_SECRET)
    .sort((a, b) => b.length - a.length))
    text = text.replaceAll(secret, HIDDEN);
  text = withoutLogin(text.slice(0, 20 * MOST_CHARACTERS))
    .replace(QUOTED_CONTENT, HIDDEN)
    .replace(/\s+/g, ' ')
    .trim();
  const half = MOST_CHARACTERS / 2;
  return text.length > MOST_CHARACTERS ? `${text.slice(0, half)} ${HIDDEN} ${text.slice(-half)}` : text;
}

/** The words of a manifest or of values that may be secret. It goes by the text, since the YAML may be broken. */
export function secretsIn(text: string): string[] {
  const blocks = /\bSecret\b|[sS]ecretGenerator/.test(text) ? secretBlocksIn(text.split('\n')) : [];
  const fields = [...text.matchAll(SECRET_FIELD)].map((match) => match[1]);
  return [...blocks.filter((line) => !/^\s*#/.test(line)), ...fields].flatMap((part = '') =>
    wordsOfSecret(part.replace(/\{\{.*?\}\}/g, '')),
  );
}

function secretBlocksIn(lines: readonly string[]): string[] {
  let depth = Infinity;
  return lines.flatMap((line) => {
    // A list's items may stand as far left as its key.
    if (line.trim() === '' || line.search(/[^\s-]/) > depth) return line;
    const key = SECRET_BLOCK.exec(line);
    depth = key ? line.search(/[^\s-]/) : Infinity;
    return key ? line.slice(key.index + key[0].length) : [];
  });
}

/** A secret as written, and decoded or encoded. Of a longer text, the words that are not plain prose count too. */
export function wordsOfSecret(text: string): string[] {
  const words = text.split(/(?:[\s"',{}[\]]|\\["n])+/).filter((word) => /\w/.test(word) && !word.endsWith(':'));
  return [words.join(' '), ...words.filter((word) => !/^[a-z]{1,9}$/i.test(word))]
    .flatMap((word) => [word, word.replace(/^[\w.-]+=(?=[^=])|^[*&!]/, '')])
    .flatMap((word) => [word, Buffer.from(word, 'base64').toString(), Buffer.from(word).toString('base64')]);
}
