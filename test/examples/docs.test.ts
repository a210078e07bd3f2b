import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ROOT, toolPath } from '../../scripts/engine';
import { podfit } from '../support/cli';
import { describeWithRenderers } from '../support/render';

const read = (page) => readFileSync(join(ROOT, page), 'utf8');
const PAGES = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)];

describeWithRenderers('the README', () => {
  test('its output is what the command prints', () => {
    const [, args, output] = /```console\n\$ podfit (.*)\n([^]*?)```/.exec(read('README.md'));
    expect(podfit(args, { cwd: ROOT, env: { PATH: toolPath() } }).stdout).toBe(output);
  });
});

test('the output in docs/resize.md is what the command prints', () => {
  const [, patch, output] = /--patch '(.*)'\n```\n\n```\n([^]*?)```/.exec(read('docs/resize.md'));
  expect(podfit(['resize', 'resize/pod-level.yaml', '--patch', patch]).stdout).toContain(output);
});

test.each(read('docs/resize.md').match(/(?<=^podfit )(?!.*--base).*/gm))('docs/resize.md: %s runs', (line) => {
  const { status, stderr } = podfit(line.replaceAll("'", ''));
  expect([status < 2, stderr]).toEqual([true, '']);
});

test.each(PAGES)('the links in %s lead somewhere', (page) => {
  const anchorsOf = (text) =>
    text.match(/(?<=^#+ ).*/gm).map((heading) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const dead = [...read(page).matchAll(/\]\(([\w/.-]*)(?:#([\w-]+))?\)/g)].filter(([, file, anchor]) => {
    const target = file === '' ? page : join(dirname(page), file);
    return !existsSync(join(ROOT, target)) || (anchor !== undefined && !anchorsOf(read(target)).includes(anchor));
  });
  expect(dead.map(([link]) => link)).toEqual([]);
});
