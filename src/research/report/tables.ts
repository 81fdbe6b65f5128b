// A report as tables of text, for the terminal, the HTML report and the page alike.

import { formatSize } from '../../formats/quantities.js';
import { SOURCES } from '../algorithm.js';
import { fitOverhead, winsFrom } from './analysis.js';
import type { Report, Result } from './schema.js';
import { gigabytesPerSecond, gpuLabel, letterOf, modelsOf, type Series, seriesOf, sizesOf, unique } from './series.js';

export interface Table {
  readonly kind: 'machines' | 'verdict' | 'speeds' | 'set-up' | 'paper' | 'overhead' | 'skipped';
  readonly title: string;
  readonly note: string;
  readonly columns: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

const NONE = '-';

/** Tosoni and Sorio's speed-ups over Sarwate on an RTX 2070 Super, without and with transfer, and their times in ms. */
const PAPER: readonly [
  size: number,
  algorithm: string,
  milliseconds: number,
  speedUp: number,
  withTransfer?: number,
][] = [
  [2 ** 14, 'sarwate', 0.1, 1],
  [2 ** 14, 'parallel-1', 0.1, 1, 1],
  [2 ** 14, 'parallel-2', 0.028, 3.5, 2.2],
  [2 ** 14, 'parallel-3', 0.022, 4.4, 2.2],
  [2 ** 16, 'sarwate', 0.3, 1],
  [2 ** 16, 'parallel-1', 0.3, 1, 1],
  [2 ** 16, 'parallel-2', 0.04, 7.5, 4.9],
  [2 ** 16, 'parallel-3', 0.032, 9.1, 5.2],
  [2 ** 21, 'sarwate', 8.3, 1],
  [2 ** 21, 'parallel-1', 9.8, 0.8, 0.8],
  [2 ** 21, 'parallel-2', 0.81, 10.2, 7.7],
  [2 ** 21, 'parallel-3', 0.8, 10.5, 7.8],
];
const PAPER_MODEL = 'CRC-32/ISO-HDLC';

function figure(value: number | undefined, unit = ''): string {
  if (value === undefined) return NONE;
  return `${Number(value.toPrecision(value < 0.1 ? 2 : 3))}${unit}`;
}

function find(series: readonly Series[], algorithm: string, phase: Result['phase']): Series | undefined {
  return series.find(({ sample }) => sample.algorithm === algorithm && sample.phase === phase && sample.aligned);
}

function lastOf({ bySize }: Series): Result {
  return [...bySize.values()].at(-1) as Result;
}

/** One report's view of one model. `tag` tells reports apart when there are several. */
interface View {
  readonly report: Report;
  readonly tag: string;
  readonly model: string;
  readonly series: readonly Series[];
}

function machines(reports: readonly Report[]): Table {
  const rows = reports.map(({ machine, adapter, created }, index) => [
    letterOf(index),
    `${machine.cpu}, ${machine.cores} cores, ${machine.system}`,
    machine.runtime,
    `${{ hardware: 'hardware', software: 'SOFTWARE, runs on the CPU', none: 'none' }[adapter.kind]}: ${adapter.name}`,
    created.slice(0, 10),
  ]);
  const software = reports.some(({ adapter }) => adapter.kind === 'software');
  const note = software ? "A software adapter's figures say nothing about a real GPU." : '';
  return { kind: 'machines', title: 'Machines', note, columns: ['Run', 'CPU', 'Runtime', 'GPU adapter', 'Date'], rows };
}

function verdict(views: readonly View[]): Table {
  const rows = views.flatMap(({ tag, model, series }) =>
    series
      .filter(
        ({ sample: { algorithm, phase, aligned } }) =>
          /^(fold|tiled|parallel-3)$/.test(algorithm) && phase !== 'kernel' && aligned,
      )
      .map((gpu) => [
        `${tag}${model}: ${gpu.label}`,
        ...[find(series, 'sarwate', 'cpu') ?? find(series, 'sarwate-js', 'cpu'), find(series, 'wasm-fold', 'cpu')].map(
          (cpu) => {
            const { from, largest } = cpu ? winsFrom(gpu, cpu) : { from: undefined, largest: undefined };
            return from ? `from ${formatSize(from)}` : largest ? `never, up to ${formatSize(largest)}` : NONE;
          },
        ),
      ]),
  );
  const columns = ['Kernel', 'Against Sarwate', 'Against the WebAssembly fold'];
  return { kind: 'verdict', title: 'When the GPU wins', note: 'Against one CPU thread.', columns, rows };
}

function speeds(model: string, views: readonly View[]): Table {
  const all = views.flatMap(({ tag, series }) => series.map((line) => ({ tag, line })));
  const labels = unique(all.map(({ line }) => line.sample.name));
  const sizes = sizesOf(all.map(({ line }) => line));
  const rows = all
    .sort((a, b) => labels.indexOf(a.line.sample.name) - labels.indexOf(b.line.sample.name))
    .map(({ tag, line }) => {
      const spread = Math.max(
        ...[...line.bySize.values()].map(({ lowMs, medianMs, highMs }) => (highMs - lowMs) / medianMs),
      );
      const cells = sizes
        .map((size) => line.bySize.get(size))
        .map((result) => figure(result && gigabytesPerSecond(result)));
      return [tag + line.label, ...cells, `${Math.round(100 * spread)}%`, formatSize(lastOf(line).tableBytes)];
    });
  const note =
    'Medians. Spread is the widest interquartile range in the row, and tables are those for its largest size.';
  return {
    kind: 'speeds',
    title: `${model}, in GB/s`,
    note,
    columns: ['Algorithm', ...sizes.map(formatSize), 'Spread', 'Tables'],
    rows,
  };
}

function setUp(views: readonly View[]): Table {
  const rows = views.flatMap(({ report, tag, model, series }) =>
    series
      .filter(({ sample }) => sample.phase === 'resident' && sample.aligned && sample.source !== SOURCES.limits)
      .map(lastOf)
      .filter(({ tableMs, pipelineMs }) => tableMs + pipelineMs > 0)
      .map(({ name, size, tableBytes, tableMs, pipelineMs }) => [
        `${tag}${model}: ${name} (${gpuLabel(report)})`,
        formatSize(size),
        formatSize(tableBytes),
        figure(tableMs, ' ms'),
        figure(pipelineMs, ' ms'),
      ]),
  );
  const note = "Paid once. A driver's cache, or an earlier kernel with the same shader, can hide compile time.";
  return {
    kind: 'set-up',
    title: 'GPU set-up',
    note,
    columns: ['Kernel', 'For input', 'Tables', 'Table time', 'Pipeline time'],
    rows,
  };
}

function paper({ report, tag, series }: View): Table {
  const timeOf = (algorithm: string, phase: Result['phase'], size: number): number | undefined =>
    find(series, algorithm, phase)?.bySize.get(size)?.medianMs;
  const ratio = (a: number | undefined, b: number | undefined): string => figure(a && b && a / b, '×');
  const rows = PAPER.map(([size, algorithm, paperMs, speedUp, withTransfer]) => {
    const onCpu = algorithm === 'sarwate';
    const sarwate = timeOf('sarwate', 'cpu', size);
    const ours = onCpu ? sarwate : timeOf(algorithm, 'resident', size);
    return [
      `${onCpu ? 'Sarwate' : algorithm.replace('parallel-', 'Parallel ')}, ${formatSize(size)}`,
      formatSize(onCpu ? 1024 : 1024 * size),
      figure(paperMs, ' ms'),
      figure(ours, ' ms'),
      figure(speedUp, '×'),
      ratio(sarwate, ours),
      figure(withTransfer, '×'),
      ratio(sarwate, timeOf(algorithm, 'transfer', size)),
    ];
  });
  const ranHere = series.some(({ sample }) => sample.source === SOURCES.tosoni);
  const note = `The paper's figures are from CUDA on an RTX 2070 Super. Those here are from this run's ${gpuLabel(report)}, and include the readback.`;
  const columns = [
    'Algorithm',
    'Table',
    'Time, paper',
    'here',
    'Speed-up, paper',
    'here',
    'With transfer, paper',
    'here',
  ];
  return { kind: 'paper', title: `${tag}Tosoni and Sorio's table`, note, columns, rows: ranHere ? rows : [] };
}

function overhead({ report, tag, model, series }: View): Table {
  const fits = series.flatMap((threaded) => {
    const single = threaded.sample.aligned ? find(series, threaded.sample.base, 'cpu') : undefined;
    const fit = single && fitOverhead(threaded, single);
    return fit ? [{ threaded, fit }] : [];
  });
  const sizes = sizesOf(fits.map(({ threaded }) => threaded));
  const rows = fits.flatMap(({ threaded, fit }) => {
    const row = (timeAt: (size: number) => number | undefined): string[] =>
      sizes.map((size) => {
        const milliseconds = timeAt(size);
        return figure(milliseconds && size / milliseconds / 1e6);
      });
    return [
      [`${threaded.label}, measured`, '', ...row((size) => threaded.bySize.get(size)?.medianMs)],
      [`${threaded.label}, model`, figure(1000 * fit.overheadMs, ' µs'), ...row((size) => fit.predictedMs.get(size))],
    ];
  });
  const note = `The model takes each thread to have a core of its own, and this machine has ${report.machine.cores}.`;
  const title = `${tag}Chi, He and Liu's equation 31 for ${model}, in GB/s`;
  return { kind: 'overhead', title, note, columns: ['Algorithm', 'Overhead', ...sizes.map(formatSize)], rows };
}

function skipped({ skipped: skips }: Report, tag: string): Table {
  const groups = new Map<string, { names: Set<string>; sizes: Set<number> }>();
  for (const { reason, name, size } of skips) {
    // Reasons that differ only in a table's size are one reason.
    const key = reason.replace(/^its [\d.]+ \w+ table/, 'its table');
    const group = groups.get(key) ?? { names: new Set(), sizes: new Set() };
    groups.set(key, group);
    group.names.add(name);
    group.sizes.add(size);
  }
  const rows = [...groups].map(([reason, { names, sizes }]) => [
    reason,
    [...sizes].map(formatSize).join(', '),
    [...names].join(', '),
  ]);
  return {
    kind: 'skipped',
    title: `${tag}Skipped`,
    note: 'The JSON and the CSV give each case.',
    columns: ['Because', 'At some of', 'Algorithms'],
    rows,
  };
}

/** All that is shown of one report, or of several side by side. */
export function tablesOf(reports: readonly Report[]): Table[] {
  const tagOf = (index: number): string => (reports.length > 1 ? `${letterOf(index)}: ` : '');
  const models = modelsOf(reports);
  const views = models.flatMap((model) =>
    reports.map((report, index) => ({ report, tag: tagOf(index), model, series: seriesOf(report, model) })),
  );
  return [
    machines(reports),
    verdict(views),
    ...models.map((model) =>
      speeds(
        model,
        views.filter((view) => view.model === model),
      ),
    ),
    setUp(views),
    ...views.filter(({ model }) => model === PAPER_MODEL).map(paper),
    ...views.map(overhead),
    ...reports.map((report, index) => skipped(report, tagOf(index))),
  ].filter(({ rows }) => rows.length > 0);
}
