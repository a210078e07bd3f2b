// Compares podfit with Flux's own Go libraries, which scripts/flux-oracle runs.
import { execFileSync } from 'node:child_process';
import { realpathSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { renderFluxKustomization } from '../../../packs/render/flux/kustomization';
import { substituteVariables } from '../../../packs/render/flux/substitute';
import { mergeReleaseValues } from '../../../packs/render/flux/values';
import { Rendering } from '../../../packs/render/rendering';
import { RenderSession } from '../../../packs/render/session';
import { findTool } from '../../../scripts/engine';
import { seeded, sometimes } from '../../support/arbitraries';
import { yaml } from '../../support/cli';
import { cpuPatch, deployment, flux } from '../../support/render';
import { describeUnless, scratch } from '../../support/tools';

const { constantFrom: oneOf } = fc;
const FAILS = 'fails';
const plain = (value) => JSON.parse(JSON.stringify(value));

function askFlux(cases) {
  const input = JSON.stringify(cases);
  const output = execFileSync(findTool('flux-oracle'), { input, maxBuffer: 2 ** 28, stdio: 'pipe' });
  return JSON.parse(output.toString()).map(({ value, error }) => (error ? FAILS : value));
}

const sessions = [];
afterAll(() => sessions.forEach((session) => session.close()));

function openSession(root = scratch()) {
  sessions.push(new RenderSession({ root, base: root, remotes: [], kubernetesVersion: '1.36' }));
  return sessions.at(-1);
}

/** Returns the ConfigMap and the Secret named `data` in the oracle's form, and podfit's way to find them. */
function createCluster(configMap, secret) {
  const encoded = Object.fromEntries(Object.entries(secret).map(([key, text]) => [key, btoa(text)]));
  const objects = {
    'ConfigMap/data': { kind: 'ConfigMap', data: configMap },
    'Secret/data': { kind: 'Secret', data: encoded },
  };
  return { objects, find: ({ kind, name }) => objects[`${kind}/${name}`] };
}

/** Also checks that most cases succeed, so that the comparison is not one of failures alone. */
function expectSame(cases, ours, theirs) {
  const results = cases.map((given, index) => ({ given, podfit: plain(ours[index]), flux: theirs[index] }));
  const differing = results.filter(({ podfit, flux }) => !isDeepStrictEqual(podfit, flux));
  expect(differing.slice(0, 5).map((each) => JSON.stringify(each))).toEqual([]);
  expect(theirs.filter((result) => result !== FAILS).length).toBeGreaterThan(cases.length / 2);
}

const isBuilt = findTool('flux-oracle') && findTool('kustomize');
describeUnless(isBuilt ? undefined : 'There is no flux-oracle: build it by `npm run engine`.')(
  "Flux's libraries",
  () => {
    test("merge a HelmRelease's values as podfit does", () => {
      const leaf = oneOf(1, 2, 'x', true, null, [1, 2], [{ a: 1 }]);
      const toMap = (value) => fc.dictionary(oneOf('a', 'b'), value, { noNullPrototype: true });
      const values = toMap(fc.oneof(leaf, toMap(leaf), toMap(fc.oneof(leaf, toMap(leaf))), toMap(toMap(leaf))));
      const text = oneOf(
        ...['40', '0', '007', '-3', '+4', '1.5', 'True', 'null', '', 'x y', '8\n', '"40"', "'true'", '{1,x}', '{}'],
        ...['x\\,y', 'x,b=2', 'x,y', 'k=v', '"{1,2}"'],
      );
      const data = fc.record({
        'values.yaml': values.map((each) => JSON.stringify(each)),
        one: text,
        two: text,
        cpu: oneOf('40'),
      });
      const source = { kind: oneOf('ConfigMap', 'Secret'), name: oneOf('data') };
      const targetPath = oneOf('a', 'b', 'a.a', 'a.b', 'b.a', 'b.b.a', 'a.a.b', 'c.d', 'c\\.d', 'a.c[1]', 'b.a[0]');
      const valuesFrom = fc.oneof(
        fc.record(source),
        fc.record({ ...source, valuesKey: oneOf('one', 'two'), targetPath, literal: sometimes(oneOf(true), 5) }),
        fc.record({ ...source, valuesKey: oneOf('one'), targetPath }),
        fc.record({ ...source, valuesKey: oneOf('cpu'), targetPath: oneOf('a[0].a', 'b.a[1].b', 'a.b[0][0]') }),
        oneOf(
          { kind: 'Secret', name: 'gone', optional: true },
          { kind: 'Secret', name: 'data', valuesKey: 'no', optional: true },
        ),
      );
      const release = fc.record({ values, valuesFrom: fc.array(valuesFrom, { maxLength: 4 }) });
      const cases = plain(fc.sample(fc.record({ release, configMap: data, secret: data }), seeded(3000)));

      const session = openSession();
      const clusters = cases.map(({ configMap, secret }) => createCluster(configMap, secret));
      const ours = cases.map(({ release: spec }, index) => {
        try {
          return mergeReleaseValues(session, { spec }, clusters[index].find);
        } catch {
          return FAILS;
        }
      });
      expectSame(cases, ours, askFlux(cases.map(({ release }, index) => ({ release, ...clusters[index] }))));
    });

    test('substitute variables as podfit does', () => {
      const name = oneOf('A', 'B', 'UNSET');
      const operation = oneOf(
        ...['', '', '', ':=1', ':-x', '=2', ':?y', ':+z', ':=', ':=${B}', ':-${UNSET:=${A}}-n', '^', '^^', ',', ',,'],
        ...[
          ':1',
          ':1:2',
          ':1:-1',
          '/b/c',
          '//b/c',
          '//b/',
          '/#a/c',
          '/%b/c',
          '/\\//-',
          '#*b',
          '##*b',
          '%b*',
          '%%b*',
          '#*/',
        ],
      );
      const part = fc.oneof(
        fc.tuple(name, operation).map(([variable, rest]) => `\${${variable}${rest}}`),
        name.map((variable) => `\${${variable}}`),
        oneOf('${#A}', '$A', '$${A}', '$$', 'm', '-1', ' x', ': ', 'm\nm', '"'),
      );
      const text = fc.array(part, { minLength: 1, maxLength: 3 }).map((parts) => parts.join(''));
      const value = oneOf(
        'abab',
        'Ab/b',
        '2',
        '0.5',
        '010',
        '1e3',
        'true',
        'on',
        'null',
        '',
        '500m',
        '4\n',
        '"3"',
        '[1, 2]',
      );
      const variables = fc.dictionary(oneOf('A', 'B'), value, { noNullPrototype: true });
      const source = fc.record({
        kind: oneOf('ConfigMap', 'Secret'),
        name: oneOf('data', 'gone'),
        optional: oneOf(true),
      });
      const postBuild = fc.record({
        substitute: variables,
        substituteFrom: fc.array(source, { maxLength: 2 }),
        substituteStrategy: sometimes(oneOf('Always'), 3),
      });
      const annotations = sometimes(oneOf({ 'kustomize.toolkit.fluxcd.io/substitute': 'disabled' }), 20);
      const cases = plain(
        fc.sample(fc.record({ text, annotations, postBuild, configMap: variables, secret: variables }), seeded(3000)),
      );

      const session = openSession();
      const toObject = ({ text, annotations }) =>
        plain({ apiVersion: 'example.test/v1', kind: 'Thing', metadata: { name: 'a', annotations }, spec: { text } });
      const theirs = askFlux(
        cases.map((each) => ({
          ...createCluster(each.configMap, each.secret),
          object: toObject(each),
          kustomization: { spec: { postBuild: each.postBuild } },
        })),
      );
      const ours = cases.map((each, index) => {
        const rendering = new Rendering();
        rendering.objects = [{ value: toObject(each), locate: () => undefined }];
        const { find } = createCluster(each.configMap, each.secret);
        substituteVariables(session, { spec: { postBuild: each.postBuild } }, find, rendering);
        // Where a value breaks the YAML around it, Flux fails and podfit keeps the text.
        return theirs[index] === FAILS ? FAILS : rendering.objects[0].value;
      });
      expectSame(cases, ours, theirs);
    });

    test('generate and edit a kustomization as podfit does', async () => {
      const component = { apiVersion: 'kustomize.config.k8s.io/v1alpha1', kind: 'Component' };
      const files = fc.record({
        'app/a.yaml': oneOf(deployment('a')),
        'app/b.yml': sometimes(oneOf(deployment('b', '1', { namespace: 'own' })), 2),
        'app/c.json': sometimes(oneOf(deployment('c')), 2),
        'app/.hidden/d.yaml': sometimes(oneOf(deployment('d')), 2),
        'app/deep/er/e.yaml': oneOf(deployment('e')),
        'app/deep/f.yaml': oneOf(deployment('f')),
        'app/deep/kustomization.yml': sometimes(oneOf({ resources: ['f.yaml'], namePrefix: 'deep-' }), 2),
        'app/notes.yaml': sometimes(oneOf('not: a manifest\n', '# empty\n'), 5),
        'app/kustomization.yaml': sometimes(
          fc.record({
            resources: oneOf(['a.yaml'], ['a.yaml', '../outside.yaml']),
            namespace: sometimes(oneOf('file'), 2),
            namePrefix: sometimes(oneOf('file-'), 2),
            patches: sometimes(oneOf([{ patch: yaml(cpuPatch('a', '3')) }]), 2),
            images: sometimes(oneOf([{ name: 'app', newName: 'file', newTag: '1' }]), 2),
          }),
          2,
        ),
        'outside.yaml': oneOf(deployment('outside')),
        'big/kustomization.yaml': oneOf({ ...component, patches: [{ patch: yaml(cpuPatch('a', '8')) }] }),
      });
      const scale = { target: { kind: 'Deployment' }, patch: yaml([{ op: 'add', path: '/spec/replicas', value: 5 }]) };
      const spec = fc.record({
        path: oneOf('./app', 'app/', '/app'),
        targetNamespace: sometimes(oneOf('flux'), 2),
        namePrefix: sometimes(oneOf('flux-'), 2),
        nameSuffix: sometimes(oneOf('-flux'), 3),
        patches: fc.subarray([{ patch: yaml(cpuPatch('a', '2')) }, scale]),
        images: sometimes(oneOf([{ name: 'app', newTag: '2' }], [{ name: 'app', newName: 'flux' }]), 2),
        components: sometimes(oneOf(['../big'], ['../big', '../gone']), 2),
        ignoreMissingComponents: oneOf(true, true, false),
      });
      const cases = plain(fc.sample(fc.record({ files, spec }), seeded(24)));

      const sortByName = (objects) => objects.toSorted((a, b) => a.metadata.name.localeCompare(b.metadata.name));
      const ours = await Promise.all(
        cases.map(async (each) => {
          const session = openSession(realpathSync(scratch(each.files)));
          const object = { value: flux('Kustomization', 'app', each.spec), locate: () => undefined };
          const rendering = await Rendering.capture((into) =>
            renderFluxKustomization(session, object, () => undefined, into),
          );
          return rendering.isComplete ? sortByName(rendering.objects.map(({ value }) => value)) : FAILS;
        }),
      );
      const theirs = askFlux(cases.map((each) => ({ root: scratch(each.files), kustomization: { spec: each.spec } })));
      expectSame(
        cases,
        ours,
        theirs.map((result) => (result === FAILS ? FAILS : sortByName(result))),
      );
    }, 120_000);
  },
);
