// Writes the files that are made from the schema.
import { writeFileSync } from 'node:fs';
import { generatedFiles } from '../crds/generate/files.ts';

for (const [path, text] of Object.entries(generatedFiles())) writeFileSync(path, text);
