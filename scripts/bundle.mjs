import { build } from 'esbuild';
import ts from 'typescript';
import { indexArrays } from './index-arrays.mjs';

/** Makes one file of each entry, in dist/. Finding and loading some 300 modules would be most of a small run. */
export async function bundle(entryPoints) {
  const { config } = ts.readConfigFile('tsconfig.build.json', ts.sys.readFile);
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, process.cwd());
  const program = ts.createProgram(fileNames, options);
  const transformers = [indexArrays(program.getTypeChecker())];
  const load = ({ path }) => {
    const [source] = ts.transform(program.getSourceFile(path), transformers).transformed;
    return { loader: 'ts', contents: ts.createPrinter().printFile(source) };
  };
  await build({
    entryPoints,
    outbase: '.',
    outdir: 'dist',
    bundle: true,
    minifySyntax: true,
    packages: 'external',
    platform: 'node',
    target: 'node20',
    plugins: [{ name: 'index-arrays', setup: ({ onLoad }) => onLoad({ filter: /\.ts$/ }, load) }],
  });
}
