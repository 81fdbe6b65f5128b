// Keeps the plain controls and the settings in step.

import { byId } from '../dom.ts';
import { hasGpu } from '../gpu-status.ts';
import { changeSettings, onSettingsChange, type Settings, settings } from '../settings.ts';

function radio(name: string, value: string): HTMLInputElement {
  return byId(name).querySelector(`[value="${value}"]`) as HTMLInputElement;
}

function show(): void {
  radio('backend', settings.backend).checked = true;
  radio('input', settings.input).checked = true;
  byId<HTMLSelectElement>('verify').value = settings.verify;
  byId('drop').hidden = settings.input !== 'files';
  byId('typing').hidden = settings.input === 'files';
  byId('message-label').textContent = settings.input === 'hex' ? 'Bytes in hex' : 'Text, as UTF-8';
  byId<HTMLTextAreaElement>('message').placeholder = settings.input === 'hex' ? '01 03 00 00 00 0a' : '123456789';
}

export function setUpControls(): void {
  for (const key of ['backend', 'input', 'verify'] as const) {
    byId(key).addEventListener('change', ({ target }) =>
      changeSettings({ [key]: (target as HTMLInputElement).value } as Partial<Settings>),
    );
  }
  onSettingsChange(show);
  show();
  hasGpu.then((available) => {
    radio('backend', 'gpu').disabled = !available;
    if (!available && settings.backend === 'gpu') changeSettings({ backend: 'auto' });
  });
}
