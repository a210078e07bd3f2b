import { evaluate } from '../../../policies';
import { autoscaler, container, deployment } from '../../support/pods';

const listSuggestions = (objects, settings?) =>
  evaluate(objects, settings).workloads[0].findings.flatMap(({ waysOut = [] }) => waysOut);

describe('a stated heap', () => {
  const lowersMemory = ({ edits }) => edits.some(({ path }) => path.at(-1) === 'memory');
  const onFargate = (rest, limits = '1/8Gi') =>
    listSuggestions(deployment([container('1/8Gi', limits || undefined, rest)]), { platform: 'fargate' });
  const env = (name, value) => ({
    env: [
      { name: 'TZ', valueFrom: {} },
      { name, value },
    ],
  });

  test.each([
    ['-Xmx', env('JAVA_TOOL_OPTIONS', '-Xms1g -Xmx7900m')],
    ['-Xmx', { command: ['java', '-Xmx7G', '-jar', 'app.jar'] }],
    ['-Xmx', { args: ['-c', 'exec java -Xmx7000000000 -jar app.jar'] }],
    ['-XX:MaxHeapSize', env('JAVA_OPTS', '-XX:MaxHeapSize=7g')],
    ['--max-old-space-size', env('NODE_OPTIONS', '--max-old-space-size=7168')],
    ['--max_old_space_size', { args: ['--max_old_space_size', '7168'] }],
    ['GOMEMLIMIT', env('GOMEMLIMIT', '7500MiB')],
  ])('%s in %j rules out a cut of the memory', (setting, rest) => {
    for (const limits of ['1/8Gi', '']) {
      const suggestions = onFargate(rest, limits);
      expect(suggestions.filter(lowersMemory)).toEqual([]);
      expect(suggestions).toContainEqual({ message: expect.stringContaining(`lower ${setting} of`), edits: [] });
    }
  });

  test.each([
    env('JAVA_OPTS', '-Xmx6g'),
    env('GOMEMLIMIT', '6900MiB'),
    env('JAVA_OPTS', '-XX:MaxRAMPercentage=90'),
    {},
  ])('%j leaves room for the cut', (rest) => expect(onFargate(rest).filter(lowersMemory)).not.toEqual([]));

  test('a cut of the CPU alone is still suggested', () => {
    const [{ edits }] = listSuggestions(deployment([container('4100m/8Gi', '4100m/8Gi', env('JAVA_OPTS', '-Xmx6g'))]));
    expect(edits.map(({ value }) => value)).toEqual(['4', '4']);
  });

  test('the heaps of two containers without limits must fit together', () => {
    const containers = ['a', 'b'].map((name) => container('500m/4Gi', undefined, { name, args: ['-Xmx3300m'] }));
    expect(listSuggestions(deployment(containers), { platform: 'fargate' }).filter(lowersMemory)).toEqual([]);
  });
});

describe('a cut of the CPU request under an autoscaler', () => {
  const metric = (name, target) => ({ metrics: [{ type: 'Resource', resource: { name, target } }] });
  const hpa = (spec) => ({ ...autoscaler('web', 1, 5), spec: { ...autoscaler('web', 1, 5).spec, ...spec } });
  const keda = (trigger) => ({ ...hpa({ triggers: [trigger] }), apiVersion: 'keda.sh/v1alpha1', kind: 'ScaledObject' });

  test.each([
    [true, hpa({})],
    [true, hpa(metric('cpu', { type: 'Utilization', averageUtilization: 70 }))],
    [true, keda({ type: 'cpu', metricType: 'Utilization' })],
    [false, hpa(metric('cpu', { type: 'AverageValue', averageValue: '3' }))],
    [false, hpa(metric('memory', { type: 'Utilization', averageUtilization: 70 }))],
    [false, hpa({ minReplicas: 5 })],
    [false, keda({ type: 'kafka' })],
  ])('says that pods will be added: %s, for %j', (addsPods, scaler) => {
    const [suggestion] = listSuggestions([deployment([container('4100m/8Gi')]), scaler]);
    expect([suggestion.edits.length, suggestion.addsPods === true]).toEqual([1, addsPods]);
    expect(/shop\/\S+ scales on CPU utilisation, so it will add pods$/.test(suggestion.message)).toBe(addsPods);
  });
});
