import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { dump } from 'js-yaml';
import { findTool, ROOT, toolPath } from '../../scripts/engine';
import { benchDeployment, times } from './inputs';
import { race, ratio, SCRATCH, timeProcess } from './measure';

const [CHARTS, SERVICES] = [20, 10];

/** The ways in which a template gets a container's resources. Every workload has a finding on them. */
const STYLES = {
  literal: (_: string, resources: object) => JSON.stringify(resources),
  values: (key: string) => `{{- toYaml .Values.${key}.resources | nindent 12 }}`,
  includes: (key: string) => `{{- include "resources" .Values.${key} | nindent 12 }}`,
};

function writeCharts(style: keyof typeof STYLES): void {
  const write = (name: string, text: string): void => {
    const path = join(SCRATCH, style, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  };
  times(CHARTS, (chart) => {
    const resources = { requests: { cpu: `${4010 + chart}m`, memory: '4Gi' } };
    write(`${chart}/Chart.yaml`, dump({ apiVersion: 'v2', name: `chart-${chart}`, version: '1.0.0' }));
    write(`${chart}/templates/_helpers.tpl`, '{{- define "resources" }}{{ toYaml .resources }}{{ end }}');
    const values = times(SERVICES, (index) => [`service${index}`, { resources }]);
    write(`${chart}/values.yaml`, dump(Object.fromEntries(values), { noRefs: true }));
    times(SERVICES, (index) => {
      const { spec, ...rest } = benchDeployment(index);
      const containers = [{ name: 'app', image: 'app', resources: 'RESOURCES' }];
      const text = dump({ ...rest, spec: { ...spec, template: { ...spec.template, spec: { containers } } } });
      write(`${chart}/templates/${index}.yaml`, text.replace('RESOURCES', STYLES[style](`service${index}`, resources)));
    });
  });
}

/** What it costs to point at Helm values and to plan their edits, against charts whose templates state the same. */
export async function benchValues(): Promise<void> {
  if (!findTool('helm')) throw new Error('This suite needs `npm run engine`.');
  process.env.PATH = toolPath();
  const command = join(ROOT, 'dist', 'packs', 'cli', 'main.js');
  const check = (style: keyof typeof STYLES, proof: string) => {
    writeCharts(style);
    return () => timeProcess([process.execPath, command, 'check', style, '--render'], proof);
  };
  const { literal, values, includes } = await race(`${CHARTS} charts of ${SERVICES} workloads with a finding each`, 5, {
    literal: check('literal', 'templates/0.yaml'),
    values: check('values', 'service0.resources.requests.cpu'),
    includes: check('includes', 'service0.resources.requests.cpu'),
  });
  ratio('pointing at values / at templates', values.seconds / literal.seconds, { floor: 1.25, goal: 1.1 });
  ratio('the same where every chart needs a second render', includes.seconds / literal.seconds, { floor: 2.5 });
}
