import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ROOT } from '../../scripts/engine';
import { MANIFESTS, podfit } from '../support/cli';

const read = (page) => readFileSync(join(ROOT, page), 'utf8');
const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

test('the output in docs/reference/resize.md is what the command prints', async () => {
  const [, patch, output] = /--patch '(.*)'\n```\n\n.*\n\n```\n([^]*?)```/.exec(read('docs/reference/resize.md'));
  expect((await podfit(['resize', 'resize/pod-level.yaml', '--patch', patch])).stdout).toContain(output);
});

describe.each([
  ['docs/reference/command.md', ROOT],
  ['docs/reference/diff.md', MANIFESTS],
  ['docs/reference/resize.md', MANIFESTS],
])('%s', (page, cwd) => {
  const blocks = read(page).match(/^```sh\n[^]*?^```/gm);
  test.each(blocks.join('\n').match(/(?<=^podfit )(?!.*--base)[^#\n]*/gm))('%s runs', async (line) => {
    const { status, stderr } = await podfit(line.replaceAll("'", ''), { cwd });
    expect([status < 2, stderr]).toEqual([true, '']);
  });
});

test("the manual's index links every page", () => {
  const index = read('docs/README.md');
  const pages = PAGES.filter((page) => !page.endsWith('README.md')).map((page) => page.replace('docs/', ''));
  expect(pages.filter((page) => !index.includes(`](${page})`))).toEqual([]);
});

test('the package holds every file that a page links or shows', () => {
  const shipped = ['README.md', ...JSON.parse(read('package.json')).files];
  const linked = PAGES.flatMap((page) =>
    [...read(page).matchAll(/(?:\]\(|src=")([\w/.-]+)[#)"]/g)].map(([, file]) => join(dirname(page), file)),
  );
  expect(linked.filter((file) => !shipped.some((entry) => `${file}/`.startsWith(`${entry}/`)))).toEqual([]);
});

test.each([...PAGES, 'CONTRIBUTING.md'])('the links in %s lead somewhere', (page) => {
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
