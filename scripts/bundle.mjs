import { readFileSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { rollup } from 'rollup';
import ts from 'typescript';

/** A Rollup plugin that compiles the project's sources. */
function compiler() {
  const { config } = ts.readConfigFile('tsconfig.build.json', ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, process.cwd());
  const compilerOptions = {
    ...options,
    module: ts.ModuleKind.ES2022,
    moduleResolution: undefined,
    removeComments: true,
  };
  return {
    name: 'compiler',
    resolveId: (id, importer) =>
      importer && ts.resolveModuleName(id, importer, options, ts.sys).resolvedModule?.resolvedFileName,
    load: (path) => ts.transpileModule(readFileSync(path, 'utf8'), { compilerOptions }).outputText,
  };
}

/**
 * Writes each entry to dist/ as one file, with a chunk beside it for what it imports on demand, and gives their paths.
 * Finding and loading some 300 modules would be most of a small run. Rollup leaves a constant a constant, which V8 then
 * builds into its code. esbuild makes each a variable, and `check` took an eighth longer for that.
 */
export async function bundle(entries) {
  const plugins = [compiler()];
  const written = [];
  for (const input of entries) {
    const dir = join('dist', dirname(input));
    const build = await rollup({
      input,
      plugins,
      // Or the chunks would import the command's entry, and start it again where Node knows that by two paths.
      preserveEntrySignatures: 'strict',
      external: (id, importer) => importer !== undefined && !id.startsWith('.') && !isAbsolute(id),
      onwarn({ message }) {
        throw new Error(message);
      },
    });
    const { output } = await build.write({
      dir,
      format: 'cjs',
      generatedCode: { preset: 'es2015', symbols: false },
      externalLiveBindings: false,
      esModule: true,
      dynamicImportInCjs: false,
      hoistTransitiveImports: false,
      chunkFileNames: '[name].chunk.js',
    });
    written.push(...output.map(({ fileName }) => join(dir, fileName)));
  }
  return written;
}
