// Turns the operands into the files to sum.

import { type Stats, statSync } from 'node:fs';
import { listFolder, pathOf } from './paths.js';
import { fail, warn } from './terminal.js';

export const STDIN_NAME = '-';

export interface Found {
  readonly name: string;
  /** Undefined for standard input. */
  readonly stats?: Stats;
}

/** Reports what it cannot reach, and goes on. */
export function* walk(operands: readonly string[], recursive: boolean): Generator<Found> {
  for (const name of operands) {
    const stats = name === STDIN_NAME ? undefined : tryStat(name);
    if (stats?.isDirectory()) {
      if (recursive) yield* walkFolder(name);
      else fail(name, 'is a folder; -r sums the files in it');
    } else if (stats || name === STDIN_NAME) {
      yield { name, stats };
    }
  }
}

function tryStat(name: string): Stats | undefined {
  try {
    return statSync(pathOf(name));
  } catch (error) {
    fail(name, error);
    return undefined;
  }
}

function* walkFolder(folder: string): Generator<Found> {
  let entries: ReturnType<typeof listFolder> = [];
  try {
    entries = listFolder(folder);
  } catch (error) {
    fail(folder, error);
  }
  for (const entry of entries) {
    const name = folder.endsWith('/') ? folder + entry.name : `${folder}/${entry.name}`;
    if (entry.type.isDirectory()) {
      yield* walkFolder(name);
      continue;
    }
    const stats = tryStat(name);
    if (stats?.isFile()) yield { name, stats };
    // A link to a folder may form a loop, and a pipe or a device may never end.
    else if (stats)
      warn(`${name}: skipped, as it is ${stats.isDirectory() ? 'a link to a folder' : 'not a regular file'}`);
  }
}
