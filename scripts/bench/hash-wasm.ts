// hash-wasm as a contender. Unlike the other peers, it also runs in a browser.

import { createCRC32, createCRC64, type IHasher } from 'hash-wasm';
import type { CrcModel } from '../../src/model/model.ts';
import type { Algorithm, Contender, Trial } from '../../src/research/algorithm.ts';

export const PEERS_SOURCE = 'Other packages';

const HASHERS: Record<string, () => Promise<IHasher>> = {
  'CRC-32/ISO-HDLC': (): Promise<IHasher> => createCRC32(),
  'CRC-32/ISCSI': (): Promise<IHasher> => createCRC32(0x82f63b78),
  'CRC-64/NVME': (): Promise<IHasher> => createCRC64('9a6c9329ac4bc9b5'),
};

export const hashWasm: Algorithm = {
  id: 'hash-wasm',
  name: 'hash-wasm',
  source: PEERS_SOURCE,
  device: 'cpu',
  takes: ({ name }: CrcModel): boolean => name in HASHERS,
  async setUp({ crc, message, keepForRun }: Trial): Promise<Contender> {
    const hasher = await keepForRun(`hash-wasm ${crc.model.name}`, HASHERS[crc.model.name]);
    const run = (): string => hasher.init().update(message).digest();
    return { timed: [{ phase: 'cpu', run }], toValue: (hex: unknown): number | bigint => crc.parse(hex as string) };
  },
};
