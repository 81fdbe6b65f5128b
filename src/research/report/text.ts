import { printable } from '../../formats/names.js';
import type { Report } from './schema.js';
import { type Table, tablesOf } from './tables.js';

/** Lines up cells in columns: the first to the left, and figures to the right. */
export function alignColumns(rows: readonly (readonly string[])[]): string {
  const cells = rows.map((row) => row.map(printable));
  const widths = cells[0].map((_, column) => cells.reduce((widest, row) => Math.max(widest, row[column].length), 0));
  return cells
    .map(
      (row) =>
        `${row.map((cell, column) => (column ? cell.padStart(widths[column]) : cell.padEnd(widths[0]))).join('  ')}\n`,
    )
    .join('');
}

function tableToText({ kind, title, note, columns, rows }: Table): string {
  // Sentences make poor columns.
  const asRecords = (): string =>
    rows
      .map((row) => row.map((cell, column) => `${column ? '  ' : ''}${columns[column]}: ${printable(cell)}\n`).join(''))
      .join('');
  const body = kind === 'machines' || kind === 'skipped' ? asRecords() : alignColumns([columns, ...rows]);
  return `== ${printable(title)} ==\n${body}${note && `${printable(note)}\n`}`;
}

/** For a terminal. */
export function reportsToText(reports: readonly Report[]): string {
  return tablesOf(reports).map(tableToText).join('\n');
}
