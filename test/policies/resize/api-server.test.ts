import fc from 'fast-check';
import { planResize } from '../../../policies/resize/plan-resize';
import { describeWithApiServer, startApiServer } from '../../support/api-server';
import { seeded } from '../../support/arbitraries';
import { limitRange, namespace, quota } from '../../support/cluster-objects';
import { container, pod, running } from '../../support/pods';

const { constantFrom: oneOf } = fc;
const [CPUS, MEMORIES] = [
  ['100m', '250m', '500m', '1', '2'],
  ['128Mi', '256Mi', '512Mi', '1Gi', '2Gi'],
];
const step = fc.nat(CPUS.length - 1);
const quantitiesAt = (index) => `${CPUS[index]}/${MEMORIES[index]}`;

/** A request, and perhaps a limit that is no lower. */
const block = fc.tuple(step, step, oneOf(true, true, false)).map(([a, b, isLimited]) => ({
  requests: quantitiesAt(Math.min(a, b)),
  limits: isLimited ? quantitiesAt(Math.max(a, b)) : '',
}));

const cases = fc.record({
  containers: fc.array(fc.record({ before: block, after: block, inForce: fc.option(block, { freq: 2 }) }), {
    minLength: 1,
    maxLength: 2,
  }),
  hasStatus: fc.boolean(),
  range: oneOf(
    undefined,
    undefined,
    { max: '1/1Gi' },
    { min: '250m/256Mi' },
    { default: '2/2Gi' },
    { max: '2/2Gi', maxLimitRequestRatio: '4/4' },
    { type: 'Pod', max: '2/2Gi' },
  ),
  key: oneOf(undefined, 'cpu', 'requests.cpu', 'limits.cpu'),
  used: oneOf('8', '9', '9500m', '9850m', '10', '11'),
});

function statusOf(created, containers) {
  const reports = containers.map(({ before, inForce }) => {
    const { requests, limits } = inForce ?? before;
    return { allocated: requests, actual: requests, limits };
  });
  return { ...created.status, ...running(created, reports).status };
}

// No kubelet runs, so this shows what admission says of a resize and not what becomes of it.
describeWithApiServer('a resize beside a LimitRange and a quota', () => {
  let server;
  beforeAll(async () => void (server = await startApiServer()), 200_000);
  afterAll(() => server?.stop());

  /** The pod comes first, so that it may break what is created after it. */
  async function prepare({ containers, hasStatus, range, key, used }, index) {
    const name = `resize-${index}`;
    const podOf = (side) =>
      pod(
        containers.map((each) => container(each[side].requests, each[side].limits)),
        { namespace: name },
      );
    const path = `/api/v1/namespaces/${name}/pods/web`;
    await server.create(namespace(name));
    let { body: before } = await server.create(podOf('before'));
    if (hasStatus)
      ({ body: before } = await server.call('PUT', `${path}/status`, {
        ...before,
        status: statusOf(before, containers),
      }));
    const around = [
      range && limitRange(range, { namespace: name }),
      key && quota({ [key]: '10' }, { namespace: name, used: { [key]: used } }),
    ].filter(Boolean);
    for (const object of around) expect(await server.create(object)).toMatchObject({ ok: true });
    const asked = before.spec.containers.map((each, at) => ({
      ...each,
      resources: podOf('after').spec.containers[at].resources,
    }));
    return { path, around, before, after: { ...before, spec: { ...before.spec, containers: asked } } };
  }

  test('is accepted or refused as the real API server does', async () => {
    const prepared = [];
    for (const [index, each] of fc.sample(cases, seeded(150)).entries()) prepared.push(await prepare(each, index));
    await server.settle();

    const verdicts = new Set();
    for (const { path, around, before, after } of prepared) {
      const { ok, body } = await server.call('PUT', `${path}/resize?dryRun=All`, after);
      const { allowed, reasons } = planResize(before, after, { clusterObjects: around });
      const told = { around, spec: [before.spec.containers, after.spec.containers], said: body.message, reasons };
      expect({ ...told, allowed }).toEqual({ ...told, allowed: ok });
      verdicts.add(ok ? 'allowed' : /exceeded quota|must specify|usage per|ratio|Invalid/.exec(body.message)?.[0]);
    }
    expect([...verdicts]).toEqual(
      expect.arrayContaining(['allowed', 'exceeded quota', 'must specify', 'usage per', 'ratio']),
    );
  }, 600_000);
});
