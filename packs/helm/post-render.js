#!/usr/bin/env node
// `podfit post-render` as one file: Helm 3 runs it by its path, and Helm 4 as the plugin of this folder.
const { appendFileSync, statSync } = require('node:fs');

/**
 * Helm drops what a post-renderer writes to standard error: Helm 3 when it passes, and Helm 4 even when it fails.
 * So that goes where Helm's own errors go, if it can be opened, or else to the terminal.
 */
function tellUser(text) {
  return [`/proc/${process.ppid}/fd/2`, '/dev/tty'].some((stream) => {
    try {
      // In a file, Helm would write over it.
      if (statSync(stream).isFile()) return false;
      appendFileSync(stream, text);
      return true;
    } catch {
      return false;
    }
  });
}

const write = process.stderr.write.bind(process.stderr);
process.stderr.write = (text) => tellUser(text) || write(text);
process.argv.splice(2, 0, 'post-render');
require('../../dist/packs/cli/main.js');
