const assert = require('node:assert/strict');
const { test } = require('node:test');
const { evaluate } = require('./podfit/packs');
const settings = require('./settings');

function errorsFor(cpu, memory) {
  const containers = [{ name: 'app', resources: { requests: { cpu, memory } } }];
  const metadata = { name: 'web', labels: { 'bursting.cci.io/burst-to-cci': 'enforce' } };
  const { workloads } = evaluate({ apiVersion: 'v1', kind: 'Pod', metadata, spec: { containers } }, settings);
  return workloads[0].findings.filter(({ level }) => level === 'error').map(({ rule }) => rule);
}

test('a small pod passes', () => {
  assert.deepEqual(errorsFor('1', '2Gi'), []);
});

test('a pod beyond every flavor is refused', () => {
  assert.notDeepEqual(errorsFor('500', '96Gi'), []);
});

test('a pod above the cap, with no team, is refused twice', () => {
  assert.deepEqual(errorsFor('32', '64Gi'), ['flavor-cap', 'large-pod-has-owner']);
});
