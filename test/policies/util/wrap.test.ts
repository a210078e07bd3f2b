import fc from 'fast-check';
import { wrap } from '../../../policies/util/wrap';
import { seeded } from '../../support/arbitraries';

test('wrapping loses nothing, and only a single word passes the width', () => {
  const words = fc.array(fc.stringMatching(/^[a-z]{1,30}$/), { minLength: 1, maxLength: 40 });
  fc.assert(
    fc.property(words, fc.integer({ min: 10, max: 100 }), (given, width) => {
      const lines = wrap(given.join(' '), width, '- ', '  ');
      expect(lines.map((line) => line.slice(2)).join(' ')).toBe(given.join(' '));
      expect(lines.filter((line) => line.length > width && line.slice(2).includes(' '))).toEqual([]);
    }),
    seeded(300),
  );
});

test.each(['32 vCPU / 128 GiB', 'requests.cpu 650m', 'key: "true"', '`kubectl get pods`', 'podfit fix --rule a,b'])(
  '%s stays on one line at any width',
  (phrase) => {
    for (let width = 5; width < 40; width++)
      expect(wrap(`and so ${phrase} it ends`, width)).toContainEqual(expect.stringContaining(phrase));
  },
);
