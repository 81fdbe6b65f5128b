import { crc32 as zlibCrc32 } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { catalogue, findCrc } from '../../src/catalogue.js';
import { checksum, crc32, crc64nvme, defineCrc } from '../../src/index.js';
import { bufferWith, contentsOf, produce, READ_WRITE, TINY_PLAN, USAGE, useDevice } from '../support/gpu.js';
import { oracle } from '../support/oracle.js';
import { dice, noise, ODD_MODELS } from '../support/samples.js';

const gpu = useDevice();
const MODELS = [crc32, findCrc('crc-12/umts'), crc64nvme, findCrc('crc-82/darc'), defineCrc(ODD_MODELS[4])];
const bytes = noise(50_000);
let engine: object;
beforeAll(async () => {
  engine = await gpu.engine({ plan: TINY_PLAN });
});

describe.for([
  ['STORAGE', USAGE.STORAGE],
  ['COPY_SRC', USAGE.COPY_SRC],
  ['MAP_WRITE', USAGE.MAP_WRITE | USAGE.COPY_SRC],
])('a %s buffer', ([, usage]) => {
  test.for(['fold', 'tiled', 'position'])('any range, across bindings, by %s', async (kernel) => {
    const buffer = bufferWith(gpu.device, bytes, usage);
    const roll = dice(kernel);
    const longest = kernel === 'position' ? 300 : bytes.length;
    for (const crc of MODELS) {
      const ranges = [
        [0, 0],
        [bytes.length, 0],
        [bytes.length - 1, 1],
        [255, 2],
        [0, longest],
        [1, longest - 1],
      ];
      for (let i = 0; i < 5; i++) {
        const size = roll(longest);
        ranges.push([roll(bytes.length - size), size]);
      }
      for (const [offset, size] of ranges) {
        expect(await engine.checksum(crc, { buffer, offset, size }, { kernel })).toBe(
          oracle(crc.model, bytes.subarray(offset, offset + size)),
        );
      }
    }
  });

  test('a batch of ranges that overlap and stand in any order', async () => {
    const buffer = bufferWith(gpu.device, bytes, usage);
    const roll = dice('ranges');
    const lengths = [0, 49_999, 0, ...Array.from({ length: 150 }, () => roll(2 ** roll(14)))];
    const offsets = Uint32Array.from(lengths, (length) => roll(bytes.length - length + 1));
    for (const crc of MODELS) {
      const wanted = lengths.map((length, i) => oracle(crc.model, bytes.subarray(offsets[i], offsets[i] + length)));
      expect(await engine.batch(crc, { buffer, offsets, lengths })).toEqual(wanted);
    }
  });
});

test('what a shader wrote is summed, and left as it was', async () => {
  const buffer = gpu.device.createBuffer({ size: 40_004, usage: READ_WRITE });
  const encoder = gpu.device.createCommandEncoder();
  const written = produce(gpu.device, encoder, buffer, 1);
  gpu.device.queue.submit([encoder.finish()]);
  expect(await engine.checksum(crc32, buffer)).toBe(zlibCrc32(written));
  expect(await engine.checksum(crc32, { buffer, offset: 9 })).toBe(zlibCrc32(written.subarray(9)));
  expect(await checksum(crc32, buffer, { device: gpu.device })).toBe(zlibCrc32(written));
  expect(await engine.batch(crc32, { buffer, blockSize: 30_001 })).toEqual(
    [written.subarray(0, 30_001), written.subarray(30_001)].map((part) => zlibCrc32(part)),
  );
  expect(Buffer.from(await contentsOf(gpu.device, buffer)).equals(written)).toBe(true);
});

test('a buffer larger than the device binds at once', async () => {
  const large = noise(gpu.device.limits.maxStorageBufferBindingSize + 300_000);
  const buffer = bufferWith(gpu.device, large, USAGE.STORAGE);
  expect(await (await gpu.engine()).checksum(crc32, { buffer, offset: 3 })).toBe(zlibCrc32(large.subarray(3)));
  buffer.destroy();
});

describe('a batch', () => {
  test('from the host, for every model', async () => {
    const messages = [0, 1, 700, 0, 3, 9001, 64, 0].map((length) => noise(length, length));
    for (const crc of [...catalogue, ...ODD_MODELS.map((parameters) => defineCrc(parameters))]) {
      expect(await engine.batch(crc, messages, { kernel: 'tiled' })).toEqual(
        messages.map((message) => oracle(crc.model, message)),
      );
    }
  });

  test('of nothing, of empty messages, and of text', async () => {
    expect(await engine.batch(crc32, [])).toEqual([]);
    expect(await engine.batch(findCrc('modbus'), ['', ''])).toEqual([0xffff, 0xffff]);
    expect(await engine.batch(crc32, ['123456789'])).toEqual([0xcbf43926]);
    expect(await engine.batch(crc32, ['a', '😀'], { verify: true })).toEqual([0xe8b7be43, 0x054db544]);
    expect(await engine.batch(crc32, { buffer: bufferWith(gpu.device, bytes), size: 0, blockSize: 4 })).toEqual([]);
  });

  test('of fixed blocks within a range', async () => {
    const values = await engine.batch(crc64nvme, {
      buffer: bufferWith(gpu.device, bytes),
      offset: 5,
      size: 1300,
      blockSize: 512,
    });
    expect(values).toEqual(
      [
        [5, 517],
        [517, 1029],
        [1029, 1305],
      ].map(([from, to]) => oracle(crc64nvme.model, bytes.subarray(from, to))),
    );
  });

  test('takes two dispatches and one readback for ten packets or a million', async () => {
    const roomy = await gpu.engine();
    const packets = noise(12_000_000);
    const buffer = bufferWith(gpu.device, packets);
    await roomy.batch(crc32, ['warm', 'up']);
    for (const count of [10, 1_000_000]) {
      gpu.seen.reset();
      const values = await roomy.batch(crc32, { buffer, size: 12 * count, blockSize: 12 });
      expect([gpu.seen.dispatched, gpu.seen.readbacks, values.length]).toEqual([['strands', 'join'], 1, count]);
      expect(values.findIndex((value, i) => value !== zlibCrc32(packets.subarray(12 * i, 12 * i + 12)))).toBe(-1);
    }
  });

  test('folds one huge message among tiny ones', async () => {
    const roomy = await gpu.engine();
    const messages = [noise(5), noise(6_000_001), noise(0), noise(77)];
    await roomy.batch(crc32, messages);
    gpu.seen.reset();
    expect(await roomy.batch(crc32, messages)).toEqual(messages.map((message) => zlibCrc32(message)));
    expect(gpu.seen.dispatched).toEqual(['fold', 'strands', 'join']);
  });
});
