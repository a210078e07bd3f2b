import { OTHER_PLATFORMS, tryWaysOut } from '../../support/platforms';
import { container, pod } from '../../support/pods';

function withPodLevel(containers) {
  const object = pod(containers);
  return { ...object, spec: { ...object.spec, resources: { limits: { cpu: '4', memory: '8Gi' } } } };
}

test.each(OTHER_PLATFORMS)('on %s, no suggestion removes a quantity that only the pod level has', (platform) => {
  expect(tryWaysOut('ignored-resources', withPodLevel([container()]), { platform })).toEqual({
    message: expect.stringMatching(/Move the requests and limits to the containers\.$/),
    flavors: [],
  });
  expect(tryWaysOut('ignored-resources', withPodLevel([container('1/2Gi')]), { platform }).flavors).toHaveLength(1);
});
