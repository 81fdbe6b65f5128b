// Reports as JSON and as CSV, both of which can be opened again. A CSV row repeats the machine, so it stands alone.

import { requireText } from '../../formats/quantities.js';
import { messageOf } from '../../model/errors.js';
import {
  checkReport,
  type FieldType,
  MACHINE_FIELDS,
  REPORT_FORMAT,
  RESULT_FIELDS,
  type Report,
  SKIP_FIELDS,
} from './schema.js';

const COLUMNS: Readonly<Record<string, FieldType>> = {
  ...RESULT_FIELDS,
  reason: 'text',
  adapter: 'text',
  adapterKind: 'text',
  ...MACHINE_FIELDS,
  created: 'text',
  seed: 'amount',
  version: 'amount',
};

/** A spreadsheet would run such text as a formula. An apostrophe before it keeps it text. */
const NEEDS_APOSTROPHE = /^[\s=+\-@']/;

export function reportToJson(report: Report): string {
  return `${JSON.stringify(report, undefined, 1)}\n`;
}

function cellOf(value: unknown): string {
  if (typeof value !== 'string') return String(value ?? '');
  const text = NEEDS_APOSTROPHE.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function reportToCsv({ results, skipped, machine, adapter, created, seed, version }: Report): string {
  const common = { ...machine, adapter: adapter.name, adapterKind: adapter.kind, created, seed, version };
  const names = Object.keys(COLUMNS);
  const rows = [...results, ...skipped].map((entry) => {
    const row: Record<string, unknown> = { ...entry, ...common };
    return names.map((name) => cellOf(row[name]));
  });
  return [names, ...rows].map((cells) => `${cells.join(',')}\r\n`).join('');
}

function rowsOfCsv(text: string): string[][] {
  const rows: string[][] = [[]];
  const cell = /(?:"([^"]*(?:""[^"]*)*)"|([^",\r\n]*))(,|\r\n|\n|\r|$)/y;
  for (;;) {
    const match = cell.exec(text);
    if (!match) throw new RangeError(`CSV row ${rows.length} has a stray quotation mark`);
    rows[rows.length - 1].push(match[1]?.replaceAll('""', '"') ?? match[2]);
    if (match[3] === '') return rows.filter((cells) => cells.some((value) => value !== ''));
    if (match[3] !== ',') rows.push([]);
  }
}

function valueOfCell(cell: string | undefined, type: FieldType | undefined): unknown {
  if (cell === undefined) return undefined;
  if (type === 'flag') return /^(true|false)$/i.test(cell) ? cell.toLowerCase() === 'true' : cell;
  if (type === 'amount' || type === 'positive') return cell === '' || Number.isNaN(Number(cell)) ? cell : Number(cell);
  return cell.replace(/^'/, '');
}

function reportOfCsv(text: string): unknown {
  const [names = [], ...rows] = rowsOfCsv(text);
  if (!names.includes('medianMs') || rows.length === 0) return undefined;
  const records = rows.map((cells) =>
    Object.fromEntries(names.map((name, index) => [name, valueOfCell(cells[index], COLUMNS[name])])),
  );
  const pick = (record: Record<string, unknown>, fields: object): object =>
    Object.fromEntries(Object.keys(fields).map((key) => [key, record[key]]));
  const [first] = records;
  const other = records.findIndex(
    ({ created, cpu, adapter }) => created !== first.created || cpu !== first.cpu || adapter !== first.adapter,
  );
  if (other >= 0) throw new RangeError(`CSV row ${other + 2} is not from the same run as the first`);
  return {
    format: REPORT_FORMAT,
    ...pick(first, { version: 0, created: 0, seed: 0 }),
    machine: pick(first, MACHINE_FIELDS),
    adapter: { name: first.adapter, kind: first.adapterKind },
    results: records.filter(({ reason }) => !reason).map((record) => pick(record, RESULT_FIELDS)),
    skipped: records.filter(({ reason }) => reason).map((record) => pick(record, SKIP_FIELDS)),
  };
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new RangeError(`the report is damaged JSON: ${messageOf(cause)}`, { cause });
  }
}

/** Opens what `reportToJson` or `reportToCsv` wrote. Anything else gets a RangeError that says what is wrong. */
export function parseReport(saved: string): Report {
  const text = requireText('report', saved).trimStart();
  return checkReport(/^[{[]/.test(text) ? parseJson(text) : reportOfCsv(text));
}
