import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { findTool } from '../../scripts/engine';
import { describeUnless, scratch } from './tools';

const executablePath = findTool('chromium') ?? findTool('chromium-browser') ?? findTool('google-chrome');

export const describeWithChromium = describeUnless(executablePath ? undefined : 'There is no chromium: install it.');

let browser;
afterAll(() => browser?.close());

/** Opens the text as a file, offline. `faults` gathers script errors, complaints, dialogs and requests. */
export async function openPage(html, options = {}) {
  const args = ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'];
  browser ??= await chromium.launch({ executablePath, args });
  const file = join(scratch(), 'report.html');
  writeFileSync(file, html);
  const url = pathToFileURL(file).href;
  const page = await browser.newPage({ offline: true, ...options });
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => faults.push(message.text()));
  page.on('dialog', (dialog) => (faults.push('a dialog'), dialog.dismiss()));
  page.on('request', (request) => request.url() === url || faults.push(request.url()));
  await page.goto(url);
  return { page, faults };
}
