// A lint rule. The plugins that find circles pass over type imports, and know nothing of folders.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const ROOT = join(dirname(fileURLToPath(import.meta.url)), '..');

function resolveImport(file, specifier) {
  const base = posix.join(posix.dirname(file), specifier);
  return specifier.startsWith('.')
    ? [`${base}.ts`, `${base}/index.ts`].find((path) => existsSync(join(ROOT, path)))
    : undefined;
}

/** Where the two paths part: the entries of their common folder that hold them. */
function fork(from, to) {
  const [a, b] = [from.split('/'), to.split('/')];
  const depth = a.findIndex((step, index) => step !== b[index]) + 1;
  return [a.slice(0, depth).join('/'), b.slice(0, depth).join('/')];
}

const isFolder = (entry) => !entry.endsWith('.ts');

/** The imports between files, and those between folders that lie side by side. */
function readGraph(roots) {
  const graph = new Map();
  const link = (from, to) => graph.set(from, (graph.get(from) ?? new Set()).add(to));
  const files = roots.flatMap((root) =>
    readdirSync(join(ROOT, root), { recursive: true }).map((name) => `${root}/${name.replaceAll('\\', '/')}`),
  );
  for (const file of files.filter((name) => name.endsWith('.ts'))) {
    for (const { fileName } of ts.preProcessFile(readFileSync(join(ROOT, file), 'utf8')).importedFiles) {
      const target = resolveImport(file, fileName);
      if (target === undefined) continue;
      link(file, target);
      if (fork(file, target).every(isFolder)) link(...fork(file, target));
    }
  }
  return graph;
}

function wayBetween(graph, from, to) {
  const ways = new Map([[from, [from]]]);
  for (const [node, way] of ways) {
    if (node === to) return way;
    for (const next of graph.get(node) ?? []) if (!ways.has(next)) ways.set(next, [...way, next]);
  }
  return undefined;
}

/** `layers` are files and folders, lowest first. Each may import only those before it, and nothing in a circle. */
export function importOrder(layers) {
  let graph;
  const heightOf = (file) => layers.findIndex((layer) => file === layer || file.startsWith(`${layer}/`));
  const faultOf = (file, target) => {
    if (heightOf(file) < 0) return 'This file is in no layer. Move it, or add its folder in eslint.config.mjs.';
    if (heightOf(target) > heightOf(file)) return `${layers[heightOf(file)]} lies below ${layers[heightOf(target)]}.`;
    graph ??= readGraph([...new Set(layers.map((layer) => layer.split('/')[0]))]);
    const [from, to] = fork(file, target);
    const back =
      wayBetween(graph, target, file) ?? (isFolder(from) && isFolder(to) ? wayBetween(graph, to, from) : undefined);
    return back && `This import closes a circle: ${back.join(' → ')}.`;
  };
  return {
    create(context) {
      const file = context.filename.slice(ROOT.length + 1).replaceAll('\\', '/');
      const check = ({ source }) => {
        const target = source && resolveImport(file, source.value);
        const message = target && faultOf(file, target);
        if (message) context.report({ node: source, message });
      };
      return { ImportDeclaration: check, ExportNamedDeclaration: check, ExportAllDeclaration: check };
    },
  };
}
