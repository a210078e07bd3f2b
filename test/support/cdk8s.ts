import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { version as VERSION } from '../../package.json';
import { ROOT } from '../../scripts/engine';
import { scratch } from './tools';

/** The text of each file under a folder, by its relative path. */
export function filesUnder(folder) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return Object.fromEntries(
    files.map(({ parentPath, name }) => [
      relative(folder, join(parentPath, name)),
      readFileSync(join(parentPath, name), 'utf8'),
    ]),
  );
}

/**
 * A cdk8s project that holds the objects, and is checked by the aspect or by the plugin of the built package. Each of
 * `aspect` and `plugin` is the settings to give it, or `true` to give it none.
 */
export function cdk8sProject(objects, { aspect, plugin, version = VERSION, files } = {}) {
  const main = `
    const { ApiObject, App, Chart } = require(${JSON.stringify(require.resolve('cdk8s'))});
    const { PodfitAspect } = require(${JSON.stringify(join(ROOT, 'dist', 'packs', 'cdk8s'))});
    const app = new App();
    ${aspect ? `PodfitAspect.attach(app, ${aspect === true ? '' : JSON.stringify(aspect)});` : ''}
    const chart = new Chart(app, 'shop');
    for (const object of require('./objects.json')) new ApiObject(chart, object.metadata.name, object);
    app.synth();`;
  const properties = plugin === true ? undefined : plugin;
  const validations = plugin ? [{ package: ROOT, version, class: 'PodfitValidation', properties }] : [];
  return scratch({
    'main.js': main,
    'objects.json': objects,
    'cdk8s.yaml': { language: 'typescript', app: 'node main.js', validations },
    ...files,
  });
}
