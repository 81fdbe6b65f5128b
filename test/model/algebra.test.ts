import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  applyEdit,
  changeInit,
  crcOfZeros,
  createCombiner,
  createRollingCrc,
  forgeTrailer,
  hasResidue,
  trailerOf,
} from '../../src/algebra.js';
import { catalogue, findCrc } from '../../src/catalogue.js';
import { crc32, crc64nvme, defineCrc } from '../../src/index.js';
import { oracle } from '../support/oracle.js';
import { NINE, ODD_MODELS, randomParameters } from '../support/samples.js';

const anyCrc = fc.oneof(
  fc.constantFrom(...catalogue),
  fc.constantFrom(...ODD_MODELS).map((parameters) => defineCrc(parameters)),
  fc.nat().map((seed) => defineCrc(randomParameters(seed))),
);
const bytes = fc.uint8Array({ maxLength: 80 });
const holds = (...args) => fc.assert(fc.property(anyCrc, ...args), { seed: 1, numRuns: 300 });
const sum = (crc, ...parts) => oracle(crc.model, Buffer.concat(parts));

test('changeInit gives what the other model gives', () => {
  holds(bytes, fc.bigInt(0n, 2n ** 128n - 1n), (crc, message, bits) => {
    const init = BigInt.asUintN(crc.model.width, bits);
    expect(changeInit(crc, sum(crc, message), message.length, init)).toBe(oracle({ ...crc.model, init }, message));
  });
});

test('applyEdit gives the CRC of the edited message', () => {
  holds(bytes, bytes, bytes, (crc, head, before, tail) => {
    const after = before.map((byte, index) => byte * 7 + index + 1);
    const edit = { length: head.length + before.length + tail.length, offset: head.length, before, after };
    expect(applyEdit(crc, sum(crc, head, before, tail), edit)).toBe(sum(crc, head, after, tail));
  });
});

test('crcOfZeros gives the CRC of a run of zeros', () => {
  holds(bytes, fc.nat(500), (crc, head, length) => {
    expect(crcOfZeros(crc, length)).toBe(sum(crc, new Uint8Array(length)));
    expect(crcOfZeros(crc, length, sum(crc, head))).toBe(sum(crc, head, new Uint8Array(length)));
  });
  expect(crcOfZeros(crc32, 2 ** 32)).toBe(0xd202ef8d);
});

test('lengths reach 2^64', () => {
  // x has order 2^32 - 1 modulo CRC-32's polynomial, and 2^64 is 1 modulo that.
  expect(crcOfZeros(crc32, 2n ** 64n)).toBe(sum(crc32, new Uint8Array(1)));
  holds((crc) => {
    const half = crcOfZeros(crc, 2n ** 63n);
    expect(createCombiner(crc, 2n ** 63n)(half, half)).toBe(crcOfZeros(crc, 2n ** 64n));
  });
  expect(() => crcOfZeros(crc32, 2n ** 64n + 1n)).toThrow(RangeError);
});

test('a combiner joins parts of its length', () => {
  holds(bytes, bytes, (crc, head, part) => {
    const join = createCombiner(crc, part.length);
    expect(join(join(sum(crc, head), sum(crc, part)), sum(crc, part))).toBe(sum(crc, head, part, part));
  });
});

test('a message followed by its trailer has the residue, and a damaged one has not', () => {
  holds(bytes, (crc, message) => {
    const sent = Buffer.concat([message, trailerOf(crc, sum(crc, message))]);
    expect(hasResidue(crc, sum(crc, sent))).toBe(true);
    sent[0] ^= 0x10;
    if (crc.model.poly & 1n) expect(hasResidue(crc, sum(crc, sent))).toBe(false);
  });
  for (const crc of catalogue.filter(({ model }) => model.width % 8 === 0)) {
    expect(BigInt(sum(crc, NINE, trailerOf(crc, crc(NINE)))) ^ crc.model.xorout).toBe(crc.model.residue);
  }
  expect([...trailerOf(crc32, 0xcbf43926)]).toEqual([0x26, 0x39, 0xf4, 0xcb]);
  expect([...trailerOf(findCrc('xmodem'), 0x31c3)]).toEqual([0x31, 0xc3]);
});

test('forgeTrailer reaches any CRC that a message can have', () => {
  holds(bytes, fc.uint8Array({ minLength: 16, maxLength: 20 }), (crc, message, other) => {
    const target = sum(crc, other);
    expect(sum(crc, message, forgeTrailer(crc, sum(crc, message), target))).toBe(target);
  });
  expect(() => forgeTrailer(defineCrc({ width: 8, poly: 6 }), 0, 1)).toThrow(/no trailer gives 01, because .* even/);
});

test('a rolling CRC equals the CRC of each window', () => {
  holds(fc.uint8Array({ minLength: 40, maxLength: 60 }), fc.integer({ min: 1, max: 35 }), (crc, message, length) => {
    const rolling = createRollingCrc(crc, sum(crc, message.subarray(0, length)), length);
    for (let at = 1; at + length <= message.length; at++) {
      expect(rolling.roll(message[at - 1], message[at + length - 1])).toBe(sum(crc, message.subarray(at, at + length)));
    }
  });
  const length = 2n ** 60n;
  const rolling = createRollingCrc(crc64nvme, crcOfZeros(crc64nvme, length - 1n, crc64nvme('a')), length);
  rolling.roll(0x61, 0x62);
  expect(rolling.value).toBe(crc64nvme('b', crcOfZeros(crc64nvme, length - 1n)));
});

test('bad arguments are refused by name', () => {
  expect(() => applyEdit(crc32, 0, { length: 4, offset: 3, before: 'ab', after: 'cd' })).toThrow(
    /offset: expected room for 2/,
  );
  expect(() => applyEdit(crc32, 0, { length: 4, offset: 0, before: 'ab', after: 'c' })).toThrow(
    /after: expected 2 bytes/,
  );
  expect(() => createRollingCrc(crc32, 0, 0)).toThrow(/at least 1 byte/);
  expect(() => createRollingCrc(crc32, 0, 4).roll(0, 256)).toThrow(/incoming/);
  expect(() => crcOfZeros('crc32', 1)).toThrow(/crc: expected a CRC/);
});
