// A lint rule. The plugins that find circles pass over type imports, and know nothing of folders.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, posix, relative } from 'node:path';
import ts from 'typescript';

const isIn = (file, entry) => file === entry || file.startsWith(`${entry}/`);
const isFolder = (entry) => !entry.endsWith('.ts');

function resolveImport(root, file, specifier) {
  const base = posix.join(posix.dirname(file), specifier.replace(/\.js$/, ''));
  return specifier.startsWith('.')
    ? [`${base}.ts`, `${base}.d.ts`, `${base}/index.ts`].find((path) => existsSync(join(root, path)))
    : undefined;
}

/** Where the two paths part: the entries of their common folder that hold them. */
function fork(from, to) {
  const [a, b] = [from.split('/'), to.split('/')];
  const depth = a.findIndex((step, index) => step !== b[index]) + 1;
  return [a.slice(0, depth).join('/'), b.slice(0, depth).join('/')];
}

/** The imports between files, and those between folders that lie side by side. */
function readGraph(root, folders) {
  const graph = new Map();
  const link = (from, to) => graph.set(from, (graph.get(from) ?? new Set()).add(to));
  const files = folders.flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((name) => `${folder}/${name.replaceAll('\\', '/')}`),
  );
  for (const file of files.filter((name) => name.endsWith('.ts'))) {
    for (const { fileName } of ts.preProcessFile(readFileSync(join(root, file), 'utf8'), true, true).importedFiles) {
      const target = resolveImport(root, file, fileName);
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

/**
 * `layers` are files and folders under `root`, lowest first. Each may import only those before it, and nothing in a
 * circle. Each folder of `closed` may be imported only from within, and by the files that are listed for it.
 */
export function importOrder(root, layers, closed) {
  let graph;
  const heightOf = (file) => layers.findIndex((layer) => isIn(file, layer));
  const faultOf = (file, target) => {
    if (heightOf(file) < 0) return 'This file is in no layer. Move it, or add its folder in eslint.config.mjs.';
    if (heightOf(target) > heightOf(file)) return `${layers[heightOf(file)]} lies below ${layers[heightOf(target)]}.`;
    const folder = Object.keys(closed).find((each) => isIn(target, each) && !isIn(file, each));
    if (folder && !closed[folder].includes(file)) return `${folder} is closed to this file.`;
    graph ??= readGraph(root, [...new Set(layers.map((layer) => layer.split('/')[0]))]);
    const [from, to] = fork(file, target);
    const back =
      wayBetween(graph, target, file) ?? (isFolder(from) && isFolder(to) ? wayBetween(graph, to, from) : undefined);
    return back && `This import closes a circle: ${back.join(' → ')}.`;
  };
  return {
    create(context) {
      const file = relative(root, context.filename).replaceAll('\\', '/');
      const check = ({ source }) => {
        const target = typeof source?.value === 'string' && resolveImport(root, file, source.value);
        const message = target && faultOf(file, target);
        if (message) context.report({ node: source, message });
      };
      return {
        'ImportDeclaration, ExportNamedDeclaration, ExportAllDeclaration, ImportExpression, TSImportType': check,
        'CallExpression[callee.name="require"]': ({ arguments: [source] }) => check({ source }),
      };
    },
  };
}
