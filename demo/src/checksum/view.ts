// The Checksum section: recomputes whenever the input or a setting changes.

import type { Crc } from 'gpucrc';
import { formatSize, formatSpeed, parseHexBytes } from 'gpucrc/formats';
import { byId, readField } from '../dom.ts';
import { changeSettings, onSettingsChange, settings } from '../settings.ts';
import { SHORT_MESSAGE_BYTES } from './all-models.ts';
import { compute } from './compute.ts';
import { onFilesChosen, type Picked } from './picking.ts';
import { type Results, saveList, showResults } from './results.ts';
import { type Task, tasksFor } from './tasks.ts';

/** Quicker work shows no bar, so the page does not jump at each key. */
const PROGRESS_DELAY_MILLISECONDS = 150;
const REDRAW_MILLISECONDS = 500;

let files: Picked[] = [];
let results: Results = { outcomes: [], state: 'done' };
let running = new AbortController();

async function currentTasks(crc: Crc): Promise<Task[]> {
  if (settings.input === 'files') return tasksFor(files, crc);
  const field = byId<HTMLTextAreaElement>('message');
  const isHex = settings.input === 'hex';
  const bytes = readField(field, () => (isHex ? parseHexBytes(field.value) : new TextEncoder().encode(field.value)));
  return bytes
    ? [{ name: isHex ? 'The bytes' : 'The text', crc, open: (): Promise<Uint8Array> => Promise.resolve(bytes) }]
    : [];
}

function showProgress(index: number, count: number, start: number): (done: number, size: number) => void {
  return (done: number, size: number): void => {
    byId<HTMLProgressElement>('progress-bar').value = (index + done / (size || 1)) / count;
    const speed = formatSpeed((1000 * done) / Math.max(1, performance.now() - start));
    byId('progress-text').textContent =
      `${count > 1 ? `File ${index + 1} of ${count}: ` : ''}${formatSize(done)} of ${formatSize(size)}, ${speed}`;
  };
}

async function computeAll(own: Results, signal: AbortSignal): Promise<void> {
  const tasks = settings.crc ? await currentTasks(settings.crc) : [];
  let drawn = performance.now();
  for (const [index, task] of tasks.entries()) {
    signal.throwIfAborted();
    own.outcomes.push(
      await compute(task, { ...settings }, signal, showProgress(index, tasks.length, performance.now())),
    );
    if (performance.now() - drawn < REDRAW_MILLISECONDS || signal.aborted) continue;
    showResults(own);
    drawn = performance.now();
  }
  const [first] = own.outcomes;
  if (tasks.length !== 1 || !first.open || !first.sum || first.sum.size > SHORT_MESSAGE_BYTES) return;
  const source = await first.open();
  own.message = source instanceof Blob ? new Uint8Array(await source.arrayBuffer()) : source;
}

async function recompute(): Promise<void> {
  running.abort();
  running = new AbortController();
  const { signal } = running;
  const own: Results = { outcomes: [], state: 'running' };
  results = own;
  byId('progress-bar').removeAttribute('value');
  byId('progress-text').textContent = '';
  const timer = setTimeout(() => {
    if (results !== own) return;
    byId('progress').hidden = false;
    showResults(own);
  }, PROGRESS_DELAY_MILLISECONDS);
  try {
    await computeAll(own, signal);
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    clearTimeout(timer);
    own.state = signal.aborted ? 'cancelled' : 'done';
    if (results === own) {
      byId('progress').hidden = true;
      showResults(own);
    }
  }
}

export function setUpChecksum(): void {
  onSettingsChange(recompute);
  onFilesChosen((chosen) => {
    files = chosen;
    if (byId('checksum-view').hidden) location.hash = '#checksum';
    if (settings.input === 'files') recompute();
    else changeSettings({ input: 'files' });
  });
  byId('message').addEventListener('input', recompute);
  byId('expected').addEventListener('input', () => showResults(results));
  byId('cancel').addEventListener('click', () => running.abort());
  byId('save-list').addEventListener('click', () => saveList(results));
}
