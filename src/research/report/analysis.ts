// What is concluded from the results.

import type { Result } from './schema.js';
import type { Series } from './series.js';

/** The size from which `challenger` is faster at every size that both ran. Undefined if it loses at the largest. */
export function winsFrom(challenger: Series, rival: Series): { from: number | undefined; largest: number | undefined } {
  const sizes = [...challenger.bySize.keys()].filter((size) => rival.bySize.has(size)).sort((a, b) => b - a);
  const time = ({ bySize }: Series, size: number): number => (bySize.get(size) as Result).medianMs;
  const firstLoss = sizes.findIndex((size) => time(challenger, size) >= time(rival, size));
  return { from: sizes[(firstLoss < 0 ? sizes.length : firstLoss) - 1], largest: sizes[0] };
}

export interface OverheadFit {
  readonly overheadMs: number;
  /** The model's time at each size. */
  readonly predictedMs: ReadonlyMap<number, number>;
}

/**
 * Chi, He and Liu's equation 31 says that P threads take L / (T · P) + O, with T the speed of one thread. This finds
 * the O with the least squared relative error.
 */
export function fitOverhead(threaded: Series, single: Series): OverheadFit | undefined {
  const points = [...threaded.bySize].flatMap(([size, { medianMs, threads }]) => {
    const alone = single.bySize.get(size);
    return alone ? [{ size, measured: medianMs, ideal: alone.medianMs / threads }] : [];
  });
  if (points.length === 0) return undefined;
  const weights = points.reduce((sum, { measured }) => sum + measured ** -2, 0);
  const overheadMs = Math.max(
    0,
    points.reduce((sum, { measured, ideal }) => sum + (measured - ideal) * measured ** -2, 0) / weights,
  );
  return { overheadMs, predictedMs: new Map(points.map(({ size, ideal }) => [size, ideal + overheadMs])) };
}
