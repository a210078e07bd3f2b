import { join } from 'node:path';
import { cdk8sSynth } from './cdk8s-cli';
import { missingForPreview, ROOT } from './engine';

interface Demo {
  readonly passed: boolean;
  readonly output: string;
}

/** Shows a run, and fails the command unless the run did as its heading says. */
function show(command: string, isSale: boolean, { passed, output }: Demo): void {
  const expected = isSale ? ['large-instance-opt-in'] : ['upgraded', 'limit-only-inflation'];
  console.log(
    `\n=== ${command}: ${isSale ? 'the sale variant is refused' : 'the shop passes, with upgrades and a warning'}\n`,
  );
  console.log(output.trim());
  if (passed === isSale || !expected.every((word) => output.includes(word))) {
    console.error('\nThat run did not go as described.');
    process.exitCode = 1;
  }
}

function synthesise(isSale: boolean): Demo {
  const { status, stderr, output } = cdk8sSynth(join(ROOT, 'examples', 'cdk8s'), ['--no-validate'], {
    SALE: String(isSale),
  });
  // cdk8s wraps a refusal in stack traces and its usage text.
  const refusal = /^(?:Error: )?(Validation failed[^]*?)\n\s+at /m.exec(stderr)?.[1];
  return { passed: status === 0, output: refusal ?? output };
}

async function main(): Promise<void> {
  for (const isSale of [false, true]) show('cdk8s synth', isSale, synthesise(isSale));

  const missing = missingForPreview();
  if (missing !== undefined) return console.log(`\nexamples/pulumi was not previewed. ${missing}`);
  const { previewExample } = await import('./pulumi-example');
  for (const isSale of [false, true]) {
    const { passed, output } = await previewExample(isSale);
    // Without a terminal, Pulumi first prints each step as a line of its own.
    const result = output
      .slice(Math.max(0, output.indexOf('Policies:')))
      .replace(/^.*warning: using .* from \$PATH.*\n/gm, '');
    show('pulumi preview', isSale, { passed, output: result });
  }
}

void main();
