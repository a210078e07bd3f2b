import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { load } from 'js-yaml';
import { version } from '../../package.json';
import { ROOT } from '../../scripts/engine';

const read = (file) => readFileSync(join(ROOT, file), 'utf8');

test.each(['package-lock.json', 'packs/pulumi/package.json', 'packs/helm/plugin.yaml'])(
  "%s has the package's version",
  (file) => expect(load(read(file)).version).toBe(version),
);
