import { podfit } from '../../support/cli';

test.each([
  ['invalid-resources', { mendsFields: true }],
  ['missing-resources', { yieldsToDefaults: true }],
  ['budget', { setting: 'budget' }],
])('the JSON page of %s has its released fields', async (id, fields) => {
  const text = expect.any(String);
  expect((await podfit(`explain ${id} --format json`)).json()).toMatchObject({
    version: 1,
    id,
    level: 'error',
    headline: text,
    description: text,
    details: text,
    example: expect.any(Object),
    ...fields,
  });
});
