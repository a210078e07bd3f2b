import { containersOf, injected, prefixed } from '../../../support/injection';
import { container } from '../../../support/pods';

const vault = (entries = {}, options = {}) => ({
  annotations: prefixed('vault.hashicorp.com/', { 'agent-inject': 'true', role: 'app', ...entries }),
  ...options,
});
const INIT = 'vault-agent-init init 250m/64Mi 500m/128Mi assumed';
const AGENT = 'vault-agent regular 250m/64Mi 500m/128Mi assumed';

test.each([
  [{}, ['init-0', INIT, 'app-0', AGENT]],
  [{ 'agent-init-first': 't' }, [INIT, 'init-0', 'app-0', AGENT]],
  [{ 'agent-pre-populate-only': 'true' }, ['init-0', INIT, 'app-0']],
  [{ 'agent-pre-populate': 'false' }, ['init-0', 'app-0', AGENT]],
  [{ 'agent-inject': '0' }, ['init-0', 'app-0']],
  [{ 'agent-inject-status': 'injected' }, ['init-0', 'app-0']],
])('the containers with %j', (entries, expected) => {
  expect(containersOf(vault(entries, { initContainers: [container()] }))).toEqual(expected);
});

test('an annotation replaces one default, and an empty one removes it', () => {
  const some = { 'agent-limits-cpu': '', 'agent-requests-cpu': '50m', 'agent-requests-mem': '' };
  expect(containersOf(vault(some)).at(-1)).toBe('vault-agent regular 50m/128Mi -/128Mi assumed');
  expect(containersOf(vault({ ...some, 'agent-limits-mem': '96Mi' })).at(-1)).toBe(
    'vault-agent regular 50m/96Mi -/96Mi',
  );
});

test.each([
  [vault({ 'agent-inject': 'yes' }), 'is "yes", not "true" or "false"'],
  [vault({ 'agent-limits-mem': '1 Gi' }), 'is "1 Gi", not a quantity'],
  [vault({}, { namespace: 'kube-system' }), 'in kube-system'],
])('a refusal that every install makes is an error: %#', (options, words) => {
  expect(injected(options)).toMatchObject({ faults: [expect.stringContaining(words)], doubts: [] });
});

test.each([
  [vault({ role: '' }), ['without a role']],
  [vault({ role: '', 'agent-configmap': 'agent' }), []],
  [vault({ role: '', 'auth-type': 'approle' }), []],
  [vault({}, { automountServiceAccountToken: false }), ['no token']],
  [vault({ 'agent-service-account-token-volume-name': 'token' }, { automountServiceAccountToken: false }), []],
])('a refusal that depends on the install is a warning: %#', (options, words) => {
  expect(injected(options)).toMatchObject({ faults: [], doubts: words.map((each) => expect.stringContaining(each)) });
});
