// Results, grouped into lines of throughput against size.

import { SOURCES } from '../algorithm.js';
import type { Report, Result } from './schema.js';

/** One algorithm in one phase, on one model. */
export interface Series {
  readonly label: string;
  /** Any of its results, for what they share. */
  readonly sample: Result;
  readonly bySize: ReadonlyMap<number, Result>;
}

export interface Plot {
  readonly title: string;
  readonly sizes: readonly number[];
  /** Gigabytes per second at each size. Lines from one report share a `report` index. */
  readonly lines: readonly {
    readonly label: string;
    readonly report: number;
    readonly speeds: readonly (number | null)[];
  }[];
}

const PHASE_LABELS = { cpu: '', kernel: 'kernel', resident: 'resident', transfer: 'with transfer' };

export function gigabytesPerSecond({ size, medianMs }: Result): number {
  return size / medianMs / 1e6;
}

export function unique<T>(values: Iterable<T>): T[] {
  return [...new Set(values)];
}

export function sizesOf(series: readonly Series[]): number[] {
  return unique(series.flatMap(({ bySize }) => [...bySize.keys()])).sort((a, b) => a - b);
}

/** Wherever a figure of a software adapter appears, its label says so. */
export function gpuLabel({ adapter }: Report): string {
  return adapter.kind === 'software' ? 'software GPU' : 'GPU';
}

export function seriesOf(report: Report, model: string): Series[] {
  const groups = new Map<string, Series & { bySize: Map<number, Result> }>();
  for (const result of report.results) {
    if (result.model !== model) continue;
    const { algorithm, name, device, phase, aligned } = result;
    const notes = [device === 'gpu' && gpuLabel(report), PHASE_LABELS[phase], !aligned && 'unaligned']
      .filter(Boolean)
      .join(', ');
    const key = [algorithm, phase, aligned].join();
    const series = groups.get(key) ?? { label: notes ? `${name} (${notes})` : name, sample: result, bySize: new Map() };
    groups.set(key, series);
    series.bySize.set(result.size, result);
  }
  const sources = unique(report.results.map(({ source }) => source));
  return [...groups.values()].sort((a, b) => sources.indexOf(a.sample.source) - sources.indexOf(b.sample.source));
}

export function modelsOf(reports: readonly Report[]): string[] {
  return unique(reports.flatMap(({ results }) => results.map(({ model }) => model)));
}

/** Reports that stand side by side are called A, B, C and so on. */
export function letterOf(index: number): string {
  return String.fromCharCode(65 + (index % 26));
}

function topicOf({ source, threads }: Result): string {
  if (source === SOURCES.ours || source === SOURCES.limits) return 'GPU against CPU';
  return threads > 1 ? `${source}, on ${threads} threads` : source;
}

/** For each model, our paths against their limits, and then one plot for each paper. */
export function plotsOf(reports: readonly Report[]): Plot[] {
  return modelsOf(reports).flatMap((model) => {
    const all = reports.flatMap((report, index) =>
      seriesOf(report, model)
        .filter(({ sample }) => sample.aligned && sample.phase !== 'kernel')
        .map((series) => ({ ...series, index })),
    );
    return unique(all.map(({ sample }) => topicOf(sample))).map((topic) => {
      const shown = all.filter(
        ({ sample }) => topicOf(sample) === topic || (sample.algorithm === 'sarwate' && topic !== 'GPU against CPU'),
      );
      const sizes = sizesOf(shown);
      const lines = shown.map(({ label, bySize, index }) => ({
        label: reports.length > 1 ? `${letterOf(index)}: ${label}` : label,
        report: index,
        speeds: sizes.map((size) => {
          const result = bySize.get(size);
          return result ? gigabytesPerSecond(result) : null;
        }),
      }));
      return { title: `${model}: ${topic}`, sizes, lines };
    });
  });
}
