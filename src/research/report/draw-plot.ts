// Draws a plot with uPlot. This is the only part of the research code that needs a document.

import UPlot from 'uplot';
import { formatSize } from '../../formats/quantities.js';
import type { Plot } from './series.js';

/** Mid tones, which show on light and dark alike. */
const COLOURS = [
  '#3b82f6',
  '#f97316',
  '#16a34a',
  '#e11d48',
  '#a855f7',
  '#14b8a6',
  '#a16207',
  '#ec4899',
  '#84cc16',
  '#64748b',
  '#eab308',
  '#6366f1',
];
const DASHES = [[], [8, 5], [2, 4]];
const GRID = '#8883';
const HEIGHT = 320;

function legendEntry(label: string, colour: string, dashed: boolean): HTMLElement {
  const entry = document.createElement('li');
  const swatch = document.createElement('span');
  swatch.style.cssText = `display:inline-block;width:1.4em;margin-right:.4em;vertical-align:middle;border-top:3px ${dashed ? 'dashed' : 'solid'} ${colour}`;
  entry.append(swatch, label);
  return entry;
}

/** Powers of ten, and also their doubles and halves where the axis spans few of them. */
function labelledSpeeds(_: UPlot, splits: number[]): (number | null)[] {
  const labelled = splits.length < 25 ? /^[125]e/ : /^1e/;
  return splits.map((speed) => (labelled.test(speed.toExponential(0)) ? speed : null));
}

/** Replaces the element's content with throughput against size, both on logarithmic scales, at the element's width. */
export function drawPlot(element: HTMLElement, { title, sizes, lines }: Plot): { destroy(): void } {
  const { color: stroke, fontFamily } = getComputedStyle(element);
  const axis = {
    stroke,
    font: `12px ${fontFamily}`,
    labelFont: `12px ${fontFamily}`,
    grid: { stroke: GRID, width: 1 },
    ticks: { show: false },
  };
  const names = [...new Set(lines.map(({ label }) => label.replace(/^[A-Z]: |software /g, '')))];
  const colourOf = (label: string): string =>
    COLOURS[names.indexOf(label.replace(/^[A-Z]: |software /g, '')) % COLOURS.length];
  const width = Math.max(260, element.clientWidth);
  const [first, last] = [Math.log2(sizes[0] ?? 1), Math.log2(sizes.at(-1) ?? 1)];
  const powersPerTick = 2 * Math.ceil((last - first + 1) / (width / 40));
  const ticks = Array.from({ length: 50 }, (_, power) => power).filter(
    (power) => power >= first && power <= last && (last - power) % powersPerTick < 1,
  );

  element.replaceChildren();
  const chart = new UPlot(
    {
      width,
      height: HEIGHT,
      padding: [8, 24, 0, 0],
      legend: { show: false },
      cursor: { show: false },
      select: { show: false, left: 0, top: 0, width: 0, height: 0 },
      scales: { x: { time: false, range: [first - 0.3, last + 0.3] }, y: { distr: 3 } },
      axes: [
        { ...axis, size: 30, splits: ticks, values: ticks.map((power) => formatSize(2 ** power)) },
        {
          ...axis,
          label: 'GB/s',
          size: 58,
          filter: labelledSpeeds,
          values: (_: UPlot, splits: (number | null)[]): string[] =>
            splits.map((speed) => (speed === null ? '' : String(speed))),
        },
      ],
      series: [
        {},
        ...lines.map(({ label, report }) => {
          const colour = colourOf(label);
          return {
            stroke: colour,
            width: 2,
            dash: DASHES[report % DASHES.length],
            spanGaps: true,
            points: { show: true, size: 5, fill: colour },
          };
        }),
      ],
    },
    [sizes.map(Math.log2), ...lines.map(({ speeds }) => [...speeds])],
    element,
  );
  // uPlot's style sheet would do this. Without it, a page needs no file and no inline style.
  const { canvas } = chart.ctx;
  canvas.style.cssText = `display:block;width:${width}px;height:${HEIGHT}px`;
  for (const layer of [chart.over, chart.under, ...chart.root.querySelectorAll<HTMLElement>('.u-axis')])
    layer.hidden = true;
  canvas.role = 'img';
  canvas.ariaLabel = `${title}: throughput against message size. The tables give the figures.`;

  const legend = document.createElement('ul');
  legend.style.cssText =
    'display:flex;flex-wrap:wrap;gap:.2em 1.2em;list-style:none;margin:.5em 0;padding:0;font-size:.85em';
  legend.append(...lines.map(({ label, report }) => legendEntry(label, colourOf(label), report > 0)));
  element.append(legend);
  return chart;
}
