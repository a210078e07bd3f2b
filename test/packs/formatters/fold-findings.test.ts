import { podfit } from '../../support/cli';
import { deployment, repository } from '../../support/render';

const many = (name, amount, cpu) => Array.from({ length: amount }, (_, index) => deployment(`${name}-${index}`, cpu));
const listHeadlines = (text) => text.match(/(?<=^\S+: )(?:error|warning) [\w-]+/gm);

test('a long report on a repository starts with its errors, and counts the findings that it folds', async () => {
  const cwd = repository({ 'a.yaml': many('wasteful', 5, '260m'), 'b.yaml': many('huge', 15, '500') });
  const { stdout } = await podfit('check . --render', { cwd });
  expect(listHeadlines(stdout)).toEqual([
    ...Array(12).fill('error no-flavor-fits'),
    ...Array(2).fill('warning flavor-waste'),
  ]);
  expect(stdout).toMatch(/… and 3 more no-flavor-fits errors\.[^]*… and 3 more flavor-waste warnings\./);
  expect(listHeadlines((await podfit('check . --render --verbose', { cwd })).stdout)).toHaveLength(20);
});
