import fc from 'fast-check';
import type { AdmissionResult } from '../../../policies/admission/admission-result';
import { evaluate } from '../../../policies';
import { defaultAtDecode } from '../../../policies/kubernetes/defaulting';
import { parseQuantity } from '../../../policies/kubernetes/quantity';
import { admissionPods, CLASSES, namespacePolicies } from '../../support/admission-arbitraries';
import { describeWithApiServer, startApiServer } from '../../support/api-server';
import { seeded } from '../../support/arbitraries';
import { admittedOf, namespace, priorityClass } from '../../support/cluster-objects';

const PODS_A_NAMESPACE = 5;
const { seed, numRuns: pods } = seeded(600);
const scenarios = fc
  .sample(
    fc.tuple(namespacePolicies, fc.array(admissionPods, { minLength: PODS_A_NAMESPACE, maxLength: PODS_A_NAMESPACE })),
    { seed, numRuns: Math.ceil(pods / PODS_A_NAMESPACE), unbiased: true },
  )
  .map(([policiesFor, pods], index) => {
    const name = `team-${index}`;
    const placed = pods.map((pod) => ({ ...pod, metadata: { ...pod.metadata, namespace: name } }));
    return { name, policies: policiesFor(name), pods: placed };
  });

const amounts = (list = {}) => new Map(Object.entries(list).map(([name, text]) => [name, parseQuantity(text)]));
const listsIn = ({ resources = {} }) => ({ requests: amounts(resources.requests), limits: amounts(resources.limits) });

/** All requests and limits of the pod that the server returns. */
const readServerResources = ({ spec, status }) => ({
  containers: [...(spec.initContainers ?? []), ...spec.containers].map(listsIn),
  podLevel: spec.resources && listsIn(spec),
  overhead: amounts(spec.overhead),
  qos: status.qosClass,
});

const listsOf = ({ requests, limits }) => ({ requests, limits });
function readPodfitResources({ pod, qos, sizing }) {
  // A stored pod is decoded when it is read, which fills in the pod level with what the containers come to.
  const { containers, podLevel, overhead } = defaultAtDecode(pod, sizing.options.cluster);
  return { containers: containers.map(listsOf), podLevel: podLevel && listsOf(podLevel), overhead, qos };
}

function serverVerdict({ ok, body }) {
  if (ok) return 'admitted';
  if (/(exceeded|failed) quota/.test(body.message)) return 'quota';
  return /usage per|ratio per/.test(body.message) ? 'bounds' : 'invalid';
}

/** The server names the first step that refuses. podfit gives a wrong overhead beside the bounds, which it may precede. */
function podfitVerdict({ problems, clashes, conflicts, violations, refusals }: AdmissionResult, { body }) {
  if (violations.length > 0 && !/overhead/i.test(body.message)) return 'bounds';
  if (problems.length + clashes.length > 0) return 'invalid';
  if (refusals.length > 0) return 'quota';
  return conflicts.length > 0 ? 'open' : 'admitted';
}

describeWithApiServer('beside a real API server', () => {
  let server;
  beforeAll(async () => {
    server = await startApiServer();
    for (const each of CLASSES) await server.create(each);
  });
  afterAll(() => server?.stop());

  const half = Math.ceil(scenarios.length / 2);
  test.each([
    ['no default PriorityClass', scenarios.slice(0, half), []],
    ['a default PriorityClass', scenarios.slice(half), [priorityClass('usual', true)]],
  ])(
    'seeded pods get its verdict and its figures, with %s',
    async (_, some, classes) => {
      const seen = {};
      const count = (what) => (seen[what] = (seen[what] ?? 0) + 1);
      for (const each of classes) await server.create(each);
      const install = async ({ name, policies }) => {
        await server.create(namespace(name));
        for (const policy of policies) {
          const { ok, body } = await server.create(policy);
          const errors = evaluate(policy).findings.filter(({ level }) => level === 'error');
          expect({ policy, why: body.message, isValid: errors.length === 0 }).toEqual({
            policy,
            why: body.message,
            isValid: ok,
          });
          count(ok ? 'valid policy' : 'invalid policy');
        }
      };
      await Promise.all(some.map(install));
      await server.settle();

      for (const { policies, pods } of some) {
        for (const pod of pods) {
          const answer = await server.dryRun(pod);
          const admitted = admittedOf(pod, [...policies, ...CLASSES, ...classes]);
          const [verdict, context] = [
            podfitVerdict(admitted, answer),
            JSON.stringify([pod, policies, answer.body.message]),
          ];
          count(verdict);
          if (admitted.conflicts.length === 0) {
            expect({ context, verdict }).toEqual({ context, verdict: serverVerdict(answer) });
            if (answer.ok)
              expect({ context, ...readPodfitResources(admitted) }).toEqual({
                context,
                ...readServerResources(answer.body),
              });
          } else if (answer.ok) {
            // The server takes conflicting defaults in no fixed order. It must have taken one that podfit names.
            expect({ context, verdict }).toEqual({ context, verdict: 'open' });
            for (const { block, list, resource, candidates } of admitted.conflicts) {
              const index = admitted.pod.containers.findIndex(({ name }) => name === block.name);
              const taken = readServerResources(answer.body).containers[index][list].get(resource);
              expect(candidates.map(({ amount }) => amount)).toContain(taken);
            }
          }
        }
      }
      if (process.env.PODFIT_RUNS) console.log(seen);
      const kinds = ['admitted', 'bounds', 'invalid', 'invalid policy', 'open', 'quota', 'valid policy'];
      expect(Object.keys(seen).sort()).toEqual(kinds);
    },
    1_800_000,
  );
});
