import { createRequire } from 'node:module';
import { join } from 'node:path';
import { ROOT } from './engine';
import { PROJECT, PulumiSandbox, type Run } from './pulumi-sandbox';

const load = createRequire(__filename);

/** Previews the program that the root Pulumi.yaml names, under the ready pack. */
export async function previewExample(isSale: boolean): Promise<Run> {
  const main = join(ROOT, PROJECT.main);
  const sandbox = new PulumiSandbox();
  const program = (): unknown => {
    Reflect.deleteProperty(load.cache, main);
    return load(main);
  };
  try {
    return await sandbox.preview(program, { config: { sale: String(isSale), renderTo: sandbox.renderTo } });
  } finally {
    sandbox.remove();
  }
}
