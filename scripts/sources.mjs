// Lists sources for binding.gyp, which has no wildcards. Usage: sources.mjs ENDING FOLDER...
import { filesBelow } from './project.mjs';

const [ending, ...folders] = process.argv.slice(2);
console.log(filesBelow(folders, ending).join('\n'));
