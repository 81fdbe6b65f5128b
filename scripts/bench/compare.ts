// `npm run bench`: `gpucrc bench`, with the peer packages beside our own.

import { command } from '../../src/cli/bench.ts';
import { runCommand } from '../../src/cli/program.ts';
import { PEERS } from './peers.ts';

await runCommand(command(PEERS), process.argv.slice(2));
