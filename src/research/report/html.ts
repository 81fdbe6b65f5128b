// A report as one HTML file that needs nothing else.

import type { Report } from './schema.js';
import { type Plot, plotsOf } from './series.js';
import { type Table, tablesOf } from './tables.js';
import viewer from './viewer.ts?bundled';

const STYLE = `
:root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif; }
body { max-width: 76rem; margin: 2rem auto; padding: 0 1rem; }
h2 { font-size: 1.1rem; margin: 2rem 0 .4rem; }
p { opacity: .75; margin: .4rem 0; }
.plots { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(32rem, 100%), 1fr)); gap: 0 2rem; }
.plots > *, .scroll { min-width: 0; overflow-x: auto; }
table { border-collapse: collapse; font-size: .9rem; font-variant-numeric: tabular-nums; }
th, td { padding: .2rem .7rem; border-bottom: 1px solid #8884; text-align: right; white-space: nowrap; }
tr > :first-child, .machines *, .skipped * { text-align: left; }
.machines td, .skipped td { white-space: normal; }
tbody tr:hover { background: #8882; }`;

function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function tableToHtml({ kind, title, note, columns, rows }: Table): string {
  const row = (cells: readonly string[], tag: string): string =>
    `<tr>${cells.map((cell) => `<${tag}>${escapeHtml(cell)}</${tag}>`).join('')}</tr>`;
  return `<h2>${escapeHtml(title)}</h2>
<div class="scroll"><table class="${kind}"><thead>${row(columns, 'th')}</thead><tbody>
${rows.map((cells) => row(cells, 'td')).join('\n')}
</tbody></table></div><p>${escapeHtml(note)}</p>`;
}

function plotToHtml(plot: Plot): string {
  return `<section><h2>${escapeHtml(plot.title)}</h2><div data-plot="${escapeHtml(JSON.stringify(plot))}"></div></section>`;
}

export function reportsToHtml(reports: readonly Report[]): string {
  const tables = tablesOf(reports);
  const leads = ({ kind }: Table): boolean => kind === 'machines' || kind === 'verdict';
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>gpucrc benchmark</title><link rel="icon" href="data:,"><style>${STYLE}</style></head><body>
<h1>gpucrc benchmark</h1>
<p>Every CRC that was timed agreed with the Sarwate reference. Plots by uPlot (MIT licence, Leon Sorokin).</p>
${tables.filter(leads).map(tableToHtml).join('\n')}
<div class="plots">${plotsOf(reports).map(plotToHtml).join('\n')}</div>
${tables
  .filter((table) => !leads(table))
  .map(tableToHtml)
  .join('\n')}
<script>{${viewer.replaceAll('</', '<\\/')}}</script>
</body></html>
`;
}
