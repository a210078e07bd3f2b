// An ESLint rule that enforces the order of the layers and forbids import cycles.
// The existing plugins that find cycles ignore type imports, and do not find cycles between folders.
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

/** Returns the two entries of the paths' deepest common folder that hold them: a/b/x and a/c/y give a/b and a/c. */
function findSiblings(from, to) {
  const [a, b] = [from.split('/'), to.split('/')];
  const depth = a.findIndex((step, index) => step !== b[index]) + 1;
  return [a.slice(0, depth).join('/'), b.slice(0, depth).join('/')];
}

/** Reads the imports between files, and those between sibling folders. */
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
      if (findSiblings(file, target).every(isFolder)) link(...findSiblings(file, target));
    }
  }
  return graph;
}

function findChain(graph, from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [node, chain] of chains) {
    if (node === to) return chain;
    for (const next of graph.get(node) ?? []) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
  return undefined;
}

/**
 * `layers` are files and folders under `root`, lowest first. Each may import only those before it, and nothing in a
 * cycle. Each key of `privateFolders` may be imported only from within, and by the files that are listed for it.
 */
export function importOrder(root, layers, privateFolders) {
  let graph;
  const layerIndexOf = (file) => layers.findIndex((layer) => isIn(file, layer));
  const findProblem = (file, target) => {
    if (layerIndexOf(file) < 0) return 'This file is in no layer. Move it, or add its folder in eslint.config.mjs.';
    if (layerIndexOf(target) > layerIndexOf(file))
      return `${layers[layerIndexOf(file)]} may not import the higher layer ${layers[layerIndexOf(target)]}.`;
    const folder = Object.keys(privateFolders).find((each) => isIn(target, each) && !isIn(file, each));
    if (folder && !privateFolders[folder].includes(file)) return `${folder} may not be imported by this file.`;
    graph ??= readGraph(root, [...new Set(layers.map((layer) => layer.split('/')[0]))]);
    const [from, to] = findSiblings(file, target);
    const back =
      findChain(graph, target, file) ?? (isFolder(from) && isFolder(to) ? findChain(graph, to, from) : undefined);
    return back && `This import creates a cycle: ${back.join(' → ')}.`;
  };
  return {
    create(context) {
      const file = relative(root, context.filename).replaceAll('\\', '/');
      const check = ({ source }) => {
        const target = typeof source?.value === 'string' && resolveImport(root, file, source.value);
        const message = target && findProblem(file, target);
        if (message) context.report({ node: source, message });
      };
      return {
        'ImportDeclaration, ExportNamedDeclaration, ExportAllDeclaration, ImportExpression, TSImportType': check,
        'CallExpression[callee.name="require"]': ({ arguments: [source] }) => check({ source }),
      };
    },
  };
}
