// Slicing by 16 in WebAssembly, for registers of 32 and 64 bits. It has no bounds checks and real 64-bit words, which
// repays the copy from about a hundred bytes on. One routine per register size serves every model.

import type { Register } from '../../model/register.js';
import { SLICES } from '../slicing.js';
import {
  add,
  and,
  assemble,
  type Code,
  get,
  type IntegerType,
  i32,
  i64,
  increment,
  lessThan,
  loadByte,
  set,
  shiftLeft,
  whileLoop,
  xorAll,
} from './assembler.js';
import {
  getWorkspace,
  instantiate,
  PIECE_AT,
  REGISTER_AT,
  type Routine,
  TABLE_BYTES,
  TABLE_SLOTS,
  TABLES_AT,
} from './workspace.js';

export function slicingModule(word: IntegerType): Uint8Array<ArrayBuffer> {
  const [at, end, tables, crc] = [0, 1, 2, 3];
  const lookUp = (distance: number, byte: Code): Code =>
    word.load(distance * 256 * word.bytes, add(get(tables), shiftLeft(byte, i32.constant(Math.log2(word.bytes)))));
  const registerByte = (index: number): Code =>
    and(word.toI32(word.shiftRight(get(crc), word.constant(8 * index))), i32.constant(0xff));
  // Last byte first: those past the register's reach need not wait for it.
  const group = Array.from({ length: SLICES }, (_, distance) => {
    const index = SLICES - 1 - distance;
    return lookUp(distance, index < word.bytes ? registerByte(index) : loadByte(index, get(at)));
  });
  return assemble(
    3,
    [word],
    set(crc, word.load(REGISTER_AT, i32.constant(0))),
    whileLoop(
      lessThan(add(get(at), i32.constant(SLICES - 1)), get(end)),
      set(crc, word.xor(get(crc), word.load(0, get(at)))),
      set(crc, xorAll(word, group)),
      increment(at, SLICES),
    ),
    whileLoop(
      lessThan(get(at), get(end)),
      set(
        crc,
        word.xor(
          word.shiftRight(get(crc), word.constant(8)),
          lookUp(0, i32.xor(registerByte(0), loadByte(0, get(at)))),
        ),
      ),
      increment(at, 1),
    ),
    word.store(REGISTER_AT, i32.constant(0), get(crc)),
  );
}

const routines: (Routine | undefined)[] = [];
const tablesInSlot: Int32Array[] = [];
let nextSlot = 0;

/** Takes the first `length` bytes of the workspace's piece into the register. */
export type PieceSlicer = (register: Register, length: number) => void;

export function compileSlicer(tables: Int32Array, words: 1 | 2): PieceSlicer | undefined {
  routines[words] ??= instantiate(slicingModule(words === 1 ? i32 : i64));
  const routine = routines[words];
  if (!routine) return undefined;
  const { view } = getWorkspace();
  let slot = 0;
  return (register: Register, length: number): void => {
    if (tablesInSlot[slot] !== tables) slot = load(tables);
    for (let w = 0; w < words; w++) view.setInt32(REGISTER_AT + 4 * w, register[w], true);
    routine(PIECE_AT, PIECE_AT + length, TABLES_AT + slot * TABLE_BYTES);
    for (let w = 0; w < words; w++) register[w] = view.getInt32(REGISTER_AT + 4 * w, true);
  };
}

function load(tables: Int32Array): number {
  const slot = nextSlot;
  nextSlot = (slot + 1) % TABLE_SLOTS;
  tablesInSlot[slot] = tables;
  const { view } = getWorkspace();
  for (let i = 0; i < tables.length; i++) view.setInt32(TABLES_AT + slot * TABLE_BYTES + 4 * i, tables[i], true);
  return slot;
}
