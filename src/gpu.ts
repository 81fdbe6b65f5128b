// "gpucrc/gpu": the same in a browser and in Node, where it loads Dawn by itself.

export type { AdapterInfo } from './gpu/adapter.js';
export {
  createGpuEngine,
  type GpuCallOptions,
  type GpuEngine,
  type GpuEngineOptions,
} from './gpu/engine.js';
export type * from './gpu/global-names.js';
export type { Kernel } from './gpu/kernel-names.js';
export type { GpuPlan } from './gpu/plan.js';
export type { Reduction } from './gpu/position.js';
export type { GpuBlocks, GpuMessages, GpuRange } from './gpu/range.js';
export type { GpuRecorder, GpuTarget } from './gpu/recorder.js';
