import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './engine';
import { generatedFiles } from './generated';

for (const [file, content] of Object.entries(generatedFiles())) writeFileSync(join(ROOT, file), content);
