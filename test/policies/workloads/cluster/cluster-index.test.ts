import { evaluate } from '../../../../policies';
import { podfit, yaml } from '../../../support/cli';
import { complaintsIn, limitRange, quota } from '../../../support/cluster-objects';
import { container, deployment, shortFlavor } from '../../../support/pods';
import { scratch } from '../../../support/tools';

const bare = deployment([container()]);
const large = deployment([container('', '4/8Gi')], { replicas: 4 });
const upTo = (max, options?) => limitRange({ max }, options);
const kustomization = (...resources) => yaml({ resources });

async function check(files) {
  const { workloads, findings } = (await podfit('check . --format json', { cwd: scratch(files) })).json();
  const complaints = [...workloads.flatMap((workload) => workload.findings), ...findings].filter(
    ({ level }) => level !== 'info',
  );
  return {
    flavors: workloads.map(shortFlavor),
    rules: complaints.map(({ rule }) => rule),
    messages: complaints.map(({ message }) => message),
  };
}

test('of the copies of an object, each workload gets the nearest', async () => {
  const files = {
    'dev/app.yaml': yaml(bare),
    'dev/policy.yaml': yaml(upTo('1/2Gi'), quota({ cpu: '2' })),
    'prod/app.yaml': yaml(bare),
    'prod/policy.yaml': yaml(upTo('4/8Gi'), quota({ cpu: '8' })),
  };
  expect(await check(files)).toMatchObject({ flavors: ['1/2', '4/8'], rules: Array(2).fill('admission-inflation') });
});

test('copies that are equally near and differ are not guessed between, in any order', () => {
  const copies = [upTo('1/2Gi'), upTo('4/8Gi')];
  const [said] = complaintsIn([...copies, bare]);
  expect(said).toMatch(/^not-sized: .*LimitRange shop\/limits, which is defined more than once, in different ways/);
  expect(complaintsIn([bare, ...copies.toReversed()])).toEqual([said]);
  expect(shortFlavor(evaluate([copies[0], copies[0], bare]).workloads[0])).toBe('1/2');
});

test('what one overlay alone deploys refuses nothing in the base, and is reported', async () => {
  const { rules, messages } = await check({
    'base/kustomization.yaml': kustomization('app.yaml'),
    'base/app.yaml': yaml(large),
    'dev/kustomization.yaml': kustomization('../base', 'policy.yaml'),
    'dev/policy.yaml': yaml(upTo('1/2Gi'), quota({ cpu: '2' })),
    'prod/kustomization.yaml': kustomization('../base'),
  });
  expect(rules).toEqual(['not-sized', 'not-sized']);
  expect(messages[0]).toContain(
    'As written, that would refuse it: container app-0 has limits.cpu 4, above the max of 1',
  );
  expect(messages[1]).toContain('ResourceQuota shop/quota is not confirmed');
});

test('what every overlay deploys applies, in the namespace that it sets', async () => {
  const { rules } = await check({
    'base/kustomization.yaml': kustomization('app.yaml', 'policy.yaml'),
    'base/app.yaml': yaml(large),
    'base/policy.yaml': yaml(upTo('1/8Gi', { namespace: '' })),
    'dev/kustomization.yaml': yaml({ namespace: 'dev', resources: ['../base'] }),
    'prod/kustomization.yaml': yaml({ namespace: 'prod', resources: ['../base'] }),
  });
  expect(rules).toContain('limit-range');
});

test('a LimitRange that an overlay patches refuses nothing', async () => {
  const { rules } = await check({
    'kustomization.yaml': yaml({ resources: ['app.yaml', 'policy.yaml'], patches: [{ path: 'patch.yaml' }] }),
    'app.yaml': yaml(large),
    'policy.yaml': yaml(upTo('1/2Gi')),
    'patch.yaml': yaml(upTo('8/16Gi')),
  });
  expect(rules).toEqual(['not-sized']);
});

test('a placeholder makes unknown only what it could change', () => {
  const unknown = upTo('${MAX_CPU}');
  expect(evaluate([unknown, bare]).workloads[0].outcome).toBe('not-sized');
  expect(complaintsIn([unknown, large])).toEqual([expect.stringMatching(/^not-sized: .*not fully known yet/)]);

  const anywhere = { namespace: '${NAMESPACE}' };
  const moving = deployment([container()], anywhere);
  expect(shortFlavor(evaluate([upTo('1/2Gi', anywhere), moving]).workloads[0])).toBe('1/2');
  expect(complaintsIn([upTo('1/2Gi'), moving])).toEqual([expect.stringMatching(/^not-sized: .*may or may not run in/)]);
});

test('a LimitRange that is not known is one finding at its field, however many pods it affects', () => {
  const apps = ['b', 'a', 'c'].map((name) => deployment([container('', '1/2Gi')], { name }));
  const exemptions = [{ rule: 'not-sized', workload: 'shop/c', reason: 'Known' }];
  const { workloads, findings } = evaluate([...apps, upTo('${MAX_CPU}')], { exemptions });
  expect(workloads.flatMap((workload) => workload.findings)).toEqual([]);
  expect(findings).toMatchObject([
    {
      rule: 'not-sized',
      path: 'spec.limits[0].max.cpu',
      message: expect.stringContaining('was not applied to Deployment shop/a, Deployment shop/b.'),
    },
  ]);
});

test('an object with no apiVersion is malformed, and a reference to its kind is no object', () => {
  const range = { ...upTo('1/2Gi'), apiVersion: undefined };
  const expected = [expect.stringMatching(/^limit-range: .*apiVersion must be v1/)];
  expect(complaintsIn([range])).toEqual(expected);
  expect(complaintsIn([], { clusterObjects: [range] })).toEqual(expected);
  expect(complaintsIn([{ kind: 'Namespace', name: 'shop' }])).toEqual([]);
});
