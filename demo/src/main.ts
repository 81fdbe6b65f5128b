import { setUpBenchmark } from './benchmark/view.ts';
import { setUpControls } from './checksum/controls.ts';
import { setUpModelPicker } from './checksum/model-picker.ts';
import { setUpChecksum } from './checksum/view.ts';
import { byId } from './dom.ts';
import { setUpHow } from './how/view.ts';

const SECTIONS = ['checksum', 'benchmark', 'how'];
const onShow: Record<string, (() => void) | undefined> = { benchmark: setUpBenchmark(), how: setUpHow() };

function showSection(): void {
  const shown = SECTIONS.find((name) => location.hash === `#${name}`) ?? 'checksum';
  for (const name of SECTIONS) byId(`${name}-view`).hidden = name !== shown;
  for (const link of document.querySelectorAll<HTMLAnchorElement>('nav a'))
    link.ariaCurrent = link.hash === `#${shown}` ? 'page' : null;
  onShow[shown]?.();
}

setUpChecksum();
setUpControls();
setUpModelPicker();
addEventListener('hashchange', showSection);
showSection();
