// A file that is replaced whole or not at all.

import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fsyncSync,
  openSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { pathOf, realName } from './paths.js';
import { bytesOfText, causeOf } from './terminal.js';

const HELD_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export class OutputFile {
  /** What is there now. */
  readonly stats: Stats | undefined;
  private readonly name: string;
  private readonly target: string;

  /** Fails now, not after the work, if the file cannot be written. */
  constructor(name: string) {
    this.name = name;
    try {
      this.stats = statSync(pathOf(name), { throwIfNoEntry: false });
      if (this.stats?.isDirectory()) throw new Error('is a folder');
      this.target = this.stats?.isFile() ? realName(name) : name;
      if (this.stats) accessSync(pathOf(this.target), constants.W_OK);
      if (this.isReplaceable) accessSync(pathOf(dirname(this.target)), constants.W_OK);
    } catch (error) {
      throw this.named(error);
    }
  }

  /** A device or a pipe is written to, never renamed over. */
  private get isReplaceable(): boolean {
    return this.stats?.isFile() ?? true;
  }

  write(text: string): void {
    try {
      if (this.isReplaceable) this.replace(bytesOfText(text));
      else writeFileSync(pathOf(this.target), bytesOfText(text));
    } catch (error) {
      throw this.named(error);
    }
  }

  private replace(bytes: Uint8Array): void {
    const draft = pathOf(`${dirname(this.target)}/.gpucrc-${process.pid}-${Date.now()}.tmp`);
    // A signal with a listener waits for the event loop, so none can end the process while the draft exists.
    const hold = (): void => {};
    for (const signal of HELD_SIGNALS) process.on(signal, hold);
    try {
      const fd = openSync(draft, 'wx');
      try {
        if (this.stats) fchmodSync(fd, this.stats.mode & 0o777);
        writeFileSync(fd, bytes);
        fsyncSync(fd);
      } finally {
        closeSync(fd);
      }
      renameSync(draft, pathOf(this.target));
    } finally {
      rmSync(draft, { force: true });
      for (const signal of HELD_SIGNALS) process.off(signal, hold);
    }
  }

  private named(cause: unknown): Error {
    return new Error(`${this.name}: ${causeOf(cause)}`, { cause });
  }
}
