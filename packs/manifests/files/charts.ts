import { join } from 'node:path';
import { isFile } from './ancestors';

export const CHART_FILE = 'Chart.yaml';

/** Whether the folder is a Helm chart. */
export function isChart(folder: string): boolean {
  return isFile(join(folder, CHART_FILE));
}
