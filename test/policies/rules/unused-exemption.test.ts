import { evaluate } from '../../../policies';
import { podfit, yaml } from '../../support/cli';
import { container, deployment } from '../../support/pods';
import { scratch } from '../../support/tools';

const exempt = (...workloads) => workloads.map((workload) => ({ rule: 'flavor-cap', workload, reason: 'Agreed' }));
const web = deployment([container('2/4Gi')]);
const unused = ({ findings }) => findings.filter(({ rule }) => rule === 'unused-exemption');

test('it reports the exemptions that name no object, whether or not the named ones have a finding', () => {
  const quota = { apiVersion: 'v1', kind: 'ResourceQuota', metadata: { name: 'team', namespace: 'shop' } };
  const exemptions = exempt('shop/web', 'shop/wbe', '*/w*', 'shop/team', 'default/web');
  expect(unused(evaluate([web, quota], { exemptions }))).toEqual(
    [
      [1, 'shop/wbe'],
      [4, 'default/web'],
    ].map(([index, name]) => ({
      rule: 'unused-exemption',
      level: 'info',
      message: `The exemption of "${name}" from flavor-cap matches nothing that this run checked.`,
      path: `exemptions[${index}].workload`,
    })),
  );
});

test('with targets, an exemption that one of them uses is not reported', async () => {
  const cwd = scratch({
    'podfit.yaml': {
      exemptions: exempt('shop/web', 'shop/api', 'shop/gone'),
      targets: [{ path: 'a' }, { path: 'b' }],
    },
    'a/web.yaml': yaml(web),
    'b/api.yaml': yaml(deployment([container('2/4Gi')], { name: 'api' })),
  });
  const report = (await podfit('check . --render --format json', { cwd })).json();
  expect([report.targets.length, unused(report).map(({ path }) => path)]).toEqual([2, ['exemptions[2].workload']]);
});
