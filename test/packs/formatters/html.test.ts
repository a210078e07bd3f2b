import { join } from 'node:path';
import { ROOT, toolPath } from '../../../scripts/engine';
import { benchDeployment, times } from '../../bench/inputs';
import { describeWithChromium, openPage } from '../../support/browser';
import { podfit, yaml } from '../../support/cli';
import { container, deployment } from '../../support/pods';
import { describeWithKubectl, scratch } from '../../support/tools';

const EXAMPLE = join(ROOT, 'examples', 'report');
const PHONE = { viewport: { width: 360, height: 740 } };
const ODD_NAME = '</script><img src=x onerror=alert(1)><!--<script>&amp;"';

const html = async (cwd, command = 'check .') =>
  (await podfit(`${command} --format html`, { cwd, env: { PATH: toolPath() } })).stdout;
const texts = (page, selector) => page.locator(selector).allTextContents();
const names = (page, section) => texts(page, `#${section} .title > b`);
const overflowOf = (page) => page.evaluate('document.documentElement.scrollWidth - innerWidth');
const cellsOf = (page, selector) =>
  page
    .locator(`${selector} tr`)
    .evaluateAll((rows) => rows.map((row) => [...row.cells].slice(1).map((cell) => cell.textContent)));

describeWithChromium('the HTML report of check', () => {
  let example;
  beforeAll(async () => (example = await html(EXAMPLE)));

  test('loads nothing, and splits the totals that JSON gives', async () => {
    const { page, faults } = await openPage(example);
    const { totals } = (await podfit('check . --format json', { cwd: EXAMPLE })).json();
    const amounts = (await cellsOf(page, '#overview'))
      .slice(1)
      .map((row) => row.map((cell) => Number(cell.replace(',', ''))));
    const billed = amounts.pop();
    expect(billed).toEqual([totals.cpu, totals.memoryGiB, totals.monthlyCost.amount]);
    billed.forEach((total, column) => expect(amounts.reduce((sum, row) => sum + row[column], 0)).toBeCloseTo(total, 1));
    expect(amounts.flat()).not.toContain(0);
    expect(await names(page, 'namespaces')).toEqual(['shop', 'data']);
    expect((await texts(page, '#savings .good'))[0]).toBe('Saves 24 vCPU, 700.80 USD a month');
    expect(faults).toEqual([]);
  });

  test('sorts, unfolds and filters', async () => {
    const { page } = await openPage(example);
    await page.getByLabel('Order of workloads').selectOption('By name');
    expect((await names(page, 'workloads'))[0]).toBe('Deployment data/ingest');
    await page.locator('#workloads summary').first().press('Enter');
    await page.locator('#workloads table').waitFor();
    expect((await cellsOf(page, '#workloads table'))[3]).toEqual(['5', '20', '219.00']);

    await page.getByLabel('Level').selectOption('warning');
    expect(new Set(await texts(page, '#findings .level'))).toEqual(new Set(['warning']));
    await page.getByLabel('Rule').selectOption('limit-only-inflation');
    expect(await texts(page, '#findings h3')).toEqual([expect.stringContaining('shop/search')]);
    await page.getByLabel('Filter').fill('SHOP cart');
    expect([await names(page, 'workloads'), await texts(page, '#findings .status')]).toEqual([
      ['Deployment shop/cart'],
      ['None'],
    ]);
  });

  test('tells the parts apart without colour, and follows dark mode', async () => {
    const { page } = await openPage(example, { colorScheme: 'dark' });
    const patterns = await page
      .locator('#overview table .key')
      .evaluateAll((keys) =>
        keys.map((key) => getComputedStyle(key)).map((style) => style.backgroundImage + style.boxShadow),
      );
    expect(new Set(patterns.map((pattern) => pattern.replace(/(rgb|color)\(.*?\)/g, ''))).size).toBe(5);
    expect(await page.locator('#overview .track').first().getAttribute('aria-label')).toMatch(
      /^Requested .*, Rounding /,
    );
    const background = () => page.evaluate('parseInt(getComputedStyle(document.body).backgroundColor.slice(4))');
    expect(await background()).toBeLessThan(50);
    await page.emulateMedia({ colorScheme: 'light' });
    expect(await background()).toBeGreaterThan(200);
  });

  test('has a summary where scripts are blocked', async () => {
    const { page } = await openPage(example, { javaScriptEnabled: false });
    expect(await page.locator('pre').textContent()).toMatch(/Deployment shop\/web[^]*Total billed/);
  });

  test('keeps names as text, names bad input, and fits a phone', async () => {
    const cwd = scratch({
      '<b>.yaml': yaml(
        deployment([container('4100m/8Gi')], { name: ODD_NAME, namespace: '<i>\u202e' }),
        deployment([container('33/96Gi')], { name: 'long'.repeat(60) }),
      ),
      'broken.yaml': 'apiVersion: v1\nkind: [',
      'podfit.yaml': 'prices: {currency: "<u>", cpuHour: 1, memoryGiBHour: 1}',
    });
    const run = await podfit('check . --format html', { cwd });
    const { page, faults } = await openPage(run.stdout, PHONE);
    expect(await names(page, 'workloads')).toContain(`Deployment <i>\\u202e/${ODD_NAME}`);
    expect(await page.locator('img, i, u').count()).toBe(0);
    expect([run.status, await texts(page, 'aside li')]).toEqual([2, [expect.stringContaining('broken.yaml:2')]]);
    expect([await overflowOf(page), faults]).toEqual([0, []]);
  });

  describeWithKubectl('with targets', () => {
    test('has a row for each, and filters every list by target', async () => {
      const { page } = await openPage(await html(join(ROOT, 'examples', 'gitops'), 'check . --render'));
      expect(await names(page, 'targets')).toEqual(['overlays/production', 'overlays/staging']);
      expect([await texts(page, '#overview'), await texts(page, '.tiles > *')]).toEqual([
        [],
        [expect.stringContaining('overlays/'), expect.stringContaining('overlays/')],
      ]);
      await page.getByLabel('Target', { exact: true }).selectOption('overlays/staging');
      expect(await texts(page, '#namespaces .figure')).toEqual(['8 of 10 vCPU', '18 of 20 GiB']);
      expect(await texts(page, '#findings .level')).not.toContain('error');
    });
  });

  test('says so when there are no workloads', async () => {
    const { page, faults } = await openPage(await html(scratch()));
    expect([await texts(page, '#overview p'), faults]).toEqual([['Nothing is billed.'], []]);
    expect(await page.locator('main').textContent()).not.toMatch(/NaN|undefined/);
  });

  test('draws a few of 10,000 workloads, and finds any', async () => {
    const items = times(10_000, (index) => benchDeployment(index));
    const { page, faults } = await openPage(
      await html(scratch({ 'all.json': { apiVersion: 'v1', kind: 'List', items } })),
    );
    expect(await page.locator('main *').count()).toBeLessThan(2000);
    await page.locator('#workloads button').click();
    expect(await texts(page, '#workloads .status')).toEqual(['108 of 10,000']);
    await page.getByLabel('Filter').fill('service-9999');
    expect([await names(page, 'workloads'), faults]).toEqual([['Deployment team-19/service-9999'], []]);
  });
});

describeWithChromium('the HTML report of compare', () => {
  test('has a line for each platform, with the totals that JSON gives, and its own savings', async () => {
    const { page, faults } = await openPage(await html(EXAMPLE, 'compare .'), PHONE);
    const { platforms, totals } = (await podfit('compare . --format json', { cwd: EXAMPLE })).json();
    expect(await texts(page, '.tile > :first-child')).toEqual(platforms.map(({ name }) => name));
    await page.locator('#overview summary').click();
    await page.locator('#overview table').first().waitFor();
    expect((await cellsOf(page, '#overview tfoot')).map((row) => row.slice(0, 2).map(Number))).toEqual(
      platforms.map(({ id }) => [expect.closeTo(totals[id].cpu, 1), expect.closeTo(totals[id].memoryGiB, 1)]),
    );
    await page.getByLabel('Platform of savings').selectOption('ECI');
    expect(await texts(page, '#savings code')).toContain('billed-limits');
    expect([await overflowOf(page), faults]).toEqual([0, []]);
  });

  describeWithKubectl('with targets', () => {
    test('has the amounts of each target on each platform, and no total over them', async () => {
      const [cwd, command] = [join(ROOT, 'examples', 'gitops'), 'compare . --render --platform cci --platform fargate'];
      const { page, faults } = await openPage(await html(cwd, command));
      expect(await names(page, 'targets')).toEqual(['overlays/production', 'overlays/staging']);
      expect([await texts(page, '#overview'), await texts(page, '.tile')]).toEqual([[], []]);
      for (const row of await page.locator('#targets summary').all()) await row.click();
      await page.locator('#targets table').nth(1).waitFor();
      const totals = await Promise.all(
        ['production', 'staging'].flatMap((name) =>
          ['cci', 'fargate'].map(async (platform) => {
            const flags = `--target overlays/${name} --platform ${platform} --format json`;
            return (await podfit(`compare . --render ${flags}`, { cwd, env: { PATH: toolPath() } })).json().totals[
              platform
            ];
          }),
        ),
      );
      expect((await cellsOf(page, '#targets tfoot')).map((row) => row.slice(0, 2).map(Number))).toEqual(
        totals.map(({ cpu, memoryGiB }) => [expect.closeTo(cpu, 1), expect.closeTo(memoryGiB, 1)]),
      );
      await page.getByLabel('Target', { exact: true }).selectOption('overlays/staging');
      expect([await names(page, 'targets'), faults]).toEqual([['overlays/staging'], []]);
    });
  });

  test('says beside a total what it leaves out, and why', async () => {
    const cwd = scratch({ 'a.yaml': yaml(deployment([container('20/64Gi')])) });
    const { page } = await openPage(await html(cwd, 'compare . --platform fargate --platform acs'));
    expect(await texts(page, '.tile')).toEqual([
      expect.stringContaining('leaves out 1 workload'),
      expect.not.stringContaining('leaves'),
    ]);
    expect(await texts(page, '#findings .finding')).toContainEqual(expect.stringMatching(/no-flavor-fits.*on Fargate/));
  });
});
