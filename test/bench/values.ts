import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { dump } from 'js-yaml';
import { findTool, ROOT, toolPath } from '../../scripts/engine';
import { benchDeployment, times } from './inputs';
import { race, ratio, SCRATCH, timeProcess } from './measure';

const [CHARTS, SERVICES] = [15, 10];

/** The ways in which a template gets a container's resources. An include hides the key, and costs a second render. */
const STYLES = {
  literal: (_: string, resources: object) => JSON.stringify(resources),
  values: (key: string) => `{{- toYaml .Values.${key}.resources | nindent 12 }}`,
  includes: (key: string) => `{{- include "resources" .Values.${key} | nindent 12 }}`,
};

/** Writes the charts of the suite `render`, with their resources in the given style. */
function writeCharts(style: keyof typeof STYLES): void {
  const write = (name: string, text: string): void => {
    const path = join(SCRATCH, style, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  };
  times(CHARTS, (chart) => {
    const values: Record<string, object> = {};
    times(SERVICES, (index) => {
      const deployment = benchDeployment(index + chart);
      const texts = deployment.spec.template.spec.containers.map((container) => {
        const { name, resources } = container;
        Object.assign(container, { resources: 'RESOURCES' });
        values[name + index] = { resources };
        return STYLES[style](name + index, resources);
      });
      write(
        `${chart}/templates/${index}.yaml`,
        dump(deployment).replace(/RESOURCES/g, () => texts.shift() ?? ''),
      );
    });
    write(`${chart}/Chart.yaml`, dump({ apiVersion: 'v2', name: `chart-${chart}`, version: '1.0.0' }));
    write(`${chart}/templates/_helpers.tpl`, '{{- define "resources" }}{{ toYaml .resources }}{{ end }}');
    write(`${chart}/values.yaml`, dump(values));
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
  const { literal, values, includes } = await race(`${CHARTS} charts of ${SERVICES} workloads`, 5, {
    literal: check('literal', '/templates/'),
    values: check('values', '/values.yaml:'),
    includes: check('includes', '/values.yaml:'),
  });
  ratio('pointing at values / at templates', values.seconds / literal.seconds, { floor: 1.45, goal: 1.1 });
  ratio('the same through includes, which need a second render', includes.seconds / literal.seconds, { floor: 2.5 });
}
