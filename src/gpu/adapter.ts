// What is known of an adapter, wherever it came from.

import { CrcError } from '../model/errors.js';

export interface AdapterInfo {
  readonly name: string;
  /** True if the "GPU" is a program on the CPU. Its speed says nothing about real hardware. */
  readonly software: boolean;
}

/** llvmpipe does not call itself a fallback adapter, so names count too. */
const SOFTWARE_NAMES = /swiftshader|llvmpipe|lavapipe|softpipe|basic.render|\bwarp\b|software/i;

export function describeAdapter(info: Partial<GPUAdapterInfo> = {}): AdapterInfo {
  const { vendor = '', architecture = '', device = '', description = '' } = info;
  const known = SOFTWARE_NAMES.exec([architecture, device, description].join(' '))?.[0];
  // Dawn gives "nvidia-geforce-rtx-2070" as the device. Browsers give nothing, or a bare PCI number.
  const model = /^(0x)?\w{0,5}$/.test(device) ? '' : device.replace(/-+/g, ' ').trim();
  const name = model || description || `${vendor} ${architecture}`.trim() || 'unnamed adapter';
  return Object.freeze({ name, software: info.isFallbackAdapter === true || known !== undefined });
}

/** Asks for the fastest adapter, then settles for one in compatibility mode. */
export async function askForAdapter(gpu: GPU, forceFallbackAdapter = false): Promise<GPUAdapter | null> {
  const options = { powerPreference: 'high-performance', forceFallbackAdapter } as const;
  return (await gpu.requestAdapter(options)) ?? gpu.requestAdapter({ ...options, featureLevel: 'compatibility' });
}

export function unavailable(why: string, cause?: unknown): CrcError {
  return new CrcError('unavailable', `WebGPU is not available: ${why}`, { cause });
}
