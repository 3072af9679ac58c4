// Jest runs the source as Node 24 does: with its types blanked out, so that line numbers stay true.
import { stripTypeScriptTypes } from 'node:module';

export default { process: (source) => ({ code: stripTypeScriptTypes(source) }) };
