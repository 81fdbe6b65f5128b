import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from './files.js';

export const COMMAND = join(ROOT, 'dist/cli/gpucrc.cjs');

/** Dawn and Mesa write to standard error whenever they start. */
const DRIVER_NOISE = /^(Warning: |error: XDG| - While |\s+at InitializeImpl|libEGL|MESA|$)/;

function outcome({ status, stdout, stderr }) {
  return { status, stdout, errors: stderr.split('\n').filter((line) => !DRIVER_NOISE.test(line)), stderr };
}

/** Runs the built command. */
export function gpucrc(args, options = {}) {
  return outcome(
    spawnSync(process.execPath, [COMMAND, ...args], { encoding: 'utf8', input: '', timeout: 60_000, ...options }),
  );
}

/** Runs a bash script in which `gpucrc` is the built command. */
export function shell(script, options = {}) {
  const prelude = `gpucrc() { '${process.execPath}' '${COMMAND}' "$@"; }; export -f gpucrc`;
  return outcome(spawnSync('bash', ['-c', `${prelude}\n${script}`], { encoding: 'utf8', timeout: 60_000, ...options }));
}

/** CI installs the tools that some tests compare with, and fails without them. Elsewhere those tests need the tool. */
export function canUse(...tools) {
  return process.env.CI === 'true' || tools.every((tool) => spawnSync('which', [tool]).status === 0);
}
