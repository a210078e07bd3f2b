import { simplifyKustomizeError } from './kustomize-errors';

const MAX_CHARACTERS = 500;
const MIN_SECRET_LENGTH = 4;
const HIDDEN = '…';

const NOISE = /^(?:# Warning|WARNING|Warning|level=(?:INFO|WARN)|walk\.go|coalesce\.go|Use --debug)/;
/** Matches file content in an error: objects, patches and bytes as Go prints them, and values that YAML rejected. */
const QUOTED_CONTENT =
  /(?:&?\{\{|\{\\*"|map\[).*[\]}]|\[patch: ".*"\]|(?<=\bfrom )'[^']*apiVersion.*'|\[(?:\d+ )+\d+\]|(?<=!!\w+ |config: )`[^`]*`/g;

const SECRET_BLOCK = /\b(?:data|stringData|literals)\\*["']?[ \t]*:/;
const SECRET_FIELD = /^.*?(?:secret|passw|token|key|credential)[\w-]*["']?[ \t]*[:=](.+)$/gim;

export function withoutLogin(text: string): string {
  return text.replace(/\b((?:https?|oci):\/\/)[^/?#\s]*@/gi, '$1');
}

/**
 * Reduces a tool's standard error to one short line that is safe to show. Secrets and quoted file content are hidden,
 * and each temporary path in `folders` is replaced by the name that the user knows.
 */
export function summarizeToolError(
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
  text = simplifyKustomizeError(
    lines
      .slice(first)
      .join(' ')
      .replace(/^(?:error|fatal): */i, ''),
  );
  for (const secret of [...secrets]
    .filter(({ length }) => length >= MIN_SECRET_LENGTH)
    .sort((a, b) => b.length - a.length))
    text = text.replaceAll(secret, HIDDEN);
  text = withoutLogin(text.slice(0, 20 * MAX_CHARACTERS))
    .replace(QUOTED_CONTENT, HIDDEN)
    .replace(/\s+/g, ' ')
    .trim();
  const half = MAX_CHARACTERS / 2;
  return text.length > MAX_CHARACTERS ? `${text.slice(0, half)} ${HIDDEN} ${text.slice(-half)}` : text;
}

/** Finds strings that may be secret in a manifest or a values file. It scans the text, since the YAML may be broken. */
export function findSecrets(text: string): string[] {
  const blocks = /\bSecret\b|[sS]ecretGenerator/.test(text) ? findSecretBlocks(text.split('\n')) : [];
  const fields = [...text.matchAll(SECRET_FIELD)].map((match) => match[1]);
  return [...blocks.filter((line) => !/^\s*#/.test(line)), ...fields].flatMap((part = '') =>
    listSecretForms(part.replace(/\{\{.*?\}\}/g, '')),
  );
}

function findSecretBlocks(lines: readonly string[]): string[] {
  let depth = Infinity;
  return lines.flatMap((line) => {
    // A list's items may have the same indentation as its key, so dashes count as indentation.
    if (line.trim() === '' || line.search(/[^\s-]/) > depth) return line;
    const key = SECRET_BLOCK.exec(line);
    depth = key ? line.search(/[^\s-]/) : Infinity;
    return key ? line.slice(key.index + key[0].length) : [];
  });
}

/**
 * Lists the forms in which a secret could appear in an error: as written, base64-decoded and base64-encoded. Each word
 * of a longer secret is listed too, except short words of letters only.
 */
export function listSecretForms(text: string): string[] {
  const words = text.split(/(?:[\s"',{}[\]]|\\["n])+/).filter((word) => /\w/.test(word) && !word.endsWith(':'));
  return [words.join(' '), ...words.filter((word) => !/^[a-z]{1,9}$/i.test(word))]
    .flatMap((word) => [word, word.replace(/^[\w.-]+=(?=[^=])|^[*&!]/, '')])
    .flatMap((word) => [word, Buffer.from(word, 'base64').toString(), Buffer.from(word).toString('base64')]);
}
