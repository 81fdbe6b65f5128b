import { expect, test } from 'vitest';
import { decide } from '../../src/backend/rule.js';

const GIB = 2 ** 30;
const long = { resident: false, size: 4 * GIB, threads: 1 };
const measured = (cpu, gpu) => ({
  ...long,
  adapter: 'hardware',
  measurement: { cpuBytesPerSecond: cpu * 1e9, gpuBytesPerSecond: gpu * 1e9 },
});

// The speeds are made-up inputs to the rule, not measurements.
test.for([
  ['a GPUBuffer', { resident: true, size: 4, threads: 1, adapter: 'software' }, 'gpu'],
  ['a stream', { ...measured(1, 20), size: undefined }, 'cpu'],
  ['a short input, even with a fast GPU', { ...measured(1, 20), size: GIB - 1 }, 'cpu'],
  ['a long input', long, 'find-adapter'],
  ['no adapter', { ...long, adapter: 'none' }, 'cpu'],
  ['a software adapter, however fast', { ...measured(1, 20), adapter: 'software' }, 'cpu'],
  ['a hardware adapter', { ...long, adapter: 'hardware' }, 'measure'],
  ['a fast GPU', measured(5, 12), 'gpu'],
  ['a fast GPU against eight threads', { ...measured(5, 12), threads: 8 }, 'cpu'],
  ['a slow GPU', measured(5, 2), 'cpu'],
  ['a slow GPU against a CPU without WebAssembly', measured(0.8, 2), 'gpu'],
  ['a lead within the noise', measured(5, 5.5), 'cpu'],
])('%s', ([, facts, next]) => expect(decide(Object.freeze(facts)).next).toBe(next));
