import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { printable } from '../../../policies/util/printable';
import { PACKAGE_ROOT } from '../../util/installation';
import type { ReportPage } from './model';

function escapeHtml(text: string): string {
  return printable(text).replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function computeCspHash(text: string): string {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}

/** Browsers normalize line endings before they check a Content-Security-Policy hash, so the same is done here. */
function readAsset(name: string): string {
  return readFileSync(join(PACKAGE_ROOT, 'dist/packs/formatters/html/page', name), 'utf8').replaceAll('\r\n', '\n');
}

/**
 * Builds the HTML report as one self-contained file. Its Content-Security-Policy allows only its own script and style.
 * A viewer that blocks scripts shows `summary` instead.
 */
export function buildHtmlDocument(page: ReportPage, summary: readonly string[]): string[] {
  const [script, style] = [readAsset('page.js'), readAsset('page.css')];
  // Every "<" in this JSON is escaped below, so that a name cannot close the script element.
  const data = JSON.stringify(page, (_, value: unknown) => (typeof value === 'string' ? printable(value) : value));
  return [
    '<!doctype html>',
    '<html lang="en">',
    '<head>',
    '<meta charset="utf-8">',
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; script-src ${computeCspHash(script)}; style-src ${computeCspHash(style)}">`,
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    '<link rel="icon" href="data:,">',
    `<title>${escapeHtml(page.title)}</title>`,
    `<style>${style}</style>`,
    '</head>',
    '<body>',
    `<main><h1>${escapeHtml(page.title)}</h1>`,
    '<p>This viewer runs no scripts, so it shows a summary. Download the file and open it for the whole report.</p>',
    `<pre>${summary.map(escapeHtml).join('\n')}</pre></main>`,
    `<script type="application/json" id="data">${data.replaceAll('<', '\\u003c')}</script>`,
    `<script type="module">${script}</script>`,
    '</body>',
    '</html>',
  ];
}
