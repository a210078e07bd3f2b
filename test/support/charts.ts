import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { findTool } from '../../scripts/engine';
import { podfit } from './cli';
import { committed } from './checkout';
import { git, repository } from './render';

/** 256m is billed as half a vCPU, and flavor-waste cuts it to 250m. */
export const WASTEFUL = { requests: { cpu: '256m', memory: '512Mi' } };
export const EXACT = { requests: { cpu: '250m', memory: '512Mi' } };

export const toYaml = (source) => `resources:\n  {{- toYaml ${source} | nindent 12 }}`;

/** A Deployment's template. `container` is the text that follows the container's image. */
export function template(name, container = toYaml('.Values.resources'), annotations = '{}') {
  return `apiVersion: apps/v1
kind: Deployment
metadata:
  name: ${name}
spec:
  selector:
    matchLabels: { app: "${name}" }
  template:
    metadata:
      labels: { app: "${name}" }
      annotations: ${annotations}
    spec:
      containers:
        - name: app
          image: example/app
${container.replace(/^/gm, '          ')}
`;
}

/** A chart's files. By default it has one Deployment, which is named after the release. */
export function chartFiles(folder, values, templates = { 'web.yaml': template('{{ .Release.Name }}') }, more = {}) {
  return {
    [`${folder}/Chart.yaml`]: { apiVersion: 'v2', name: folder.split('/').at(-1), version: '1.0.0', ...more },
    [`${folder}/values.yaml`]: values,
    ...Object.fromEntries(Object.entries(templates).map(([name, text]) => [`${folder}/templates/${name}`, text])),
  };
}

/** Packs the chart in a folder of the files, and returns the archive's path. */
export function packChart(files, folder) {
  const cwd = repository(files);
  execFileSync(findTool('helm'), ['package', folder], { cwd });
  execFileSync(findTool('helm'), ['repo', 'index', '.'], { cwd });
  return join(cwd, `${folder}-1.0.0.tgz`);
}

/** Commits the files to a new checkout, and returns ways to run check and fix there with `--render`. */
export function project(files, { flags = '', prepare = () => {} } = {}) {
  const cwd = repository(files);
  prepare(cwd);
  committed(cwd);
  const run = (args) => podfit(`${args} --render ${flags}`, { cwd });
  const read = (file) => readFileSync(join(cwd, file), 'utf8');
  return {
    cwd,
    run,
    read,
    /** The errors and warnings, each with the text of the line that it points at. */
    async check(paths = '.') {
      const report = (await run(`check ${paths} --format json`)).json();
      expect(report.errors).toEqual([]);
      return report.workloads.flatMap((row) =>
        row.findings
          .filter(({ level }) => level !== 'info')
          .map(({ file = row.file, line, rule, message, valuesKey, waysOut }) => ({
            ...{ name: row.name, target: row.target, rule, message, key: valuesKey, skip: waysOut?.[0].obstacle },
            at: line === undefined ? file : `${file}: ${read(file).split('\n')[line - 1].trim()}`,
          })),
      );
    },
    fix: (paths = '.', rules = 'flavor-waste') => run(`fix --write --rule ${rules} ${paths}`),
    /** The removed and added lines of each changed file. */
    changes() {
      const names = String(git(cwd, 'ls-files', '--modified', '--others'))
        .split('\n')
        .filter(Boolean);
      const diff = (name) => String(git(cwd, 'diff', '-U0', '--', name)).match(/^[-+](?![-+]{2}).*/gm);
      return Object.fromEntries(names.map((name) => [name, diff(name).map((line) => line[0] + line.slice(1).trim())]));
    },
  };
}
