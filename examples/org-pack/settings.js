const { join } = require('node:path');
const { loadSettings } = require('./podfit/packs');

/** @type {import('./podfit/packs').Rule[]} The organisation's own rules. */
const customRules = [
  {
    id: 'large-pod-has-owner',
    level: 'error',
    description: 'A pod of 8 vCPUs or more does not name the team that pays for it.',
    check({ workload, flavor }) {
      const [pod] = workload.metadata;
      if (flavor === null || flavor.cpu < 8 || pod.labels.team !== undefined) return [];
      const message = `${workload.title} is billed for ${flavor.cpu} vCPU. Give its pod the label team.`;
      return [{ message, path: [...pod.path, 'labels'] }];
    },
  },
];

module.exports = loadSettings(join(__dirname, 'podfit.yaml'), { customRules });
