// The script of the HTML report. The build turns this file and its imports into one string.

import { drawPlot } from './draw-plot.js';

for (const element of document.querySelectorAll<HTMLElement>('[data-plot]')) {
  drawPlot(element, JSON.parse(element.dataset.plot as string));
}
