// Draws a trace: a row for each byte, and a column for each level of the tree.

import type { Crc } from 'gpucrc';
import type { Trace } from './trace.ts';

const CHARACTER_WIDTH = 8;
const ROW = 34;
const BOX_HEIGHT = 24;
const GAP = 56;
const TOP = 44;

interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
}

function svg(tag: string, attributes: Record<string, string | number>, ...children: (Node | string)[]): SVGElement {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

function box({ x, y, width }: Box, text: string, kind = ''): SVGElement {
  const frame = svg('rect', { x, y: y - BOX_HEIGHT / 2, width, height: BOX_HEIGHT, rx: 5 });
  return svg('g', { class: kind }, frame, svg('text', { x: x + width / 2, y }, text));
}

function heading({ x, width }: Box, text: string, y = 12): SVGElement {
  return svg('text', { class: 'heading', x: x + width / 2, y }, text);
}

function wire(from: Box, to: Box): SVGElement {
  const start = from.x + from.width;
  const middle = (start + to.x) / 2;
  return svg('path', { d: `M${start} ${from.y}C${middle} ${from.y} ${middle} ${to.y} ${to.x} ${to.y}` });
}

function byteLabel(byte: number, distance: number): string {
  const character = byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '·';
  return `${character}  table[${String(distance).padStart(2)}][${byte.toString(16).padStart(2, '0')}]`;
}

export function drawTrace(crc: Crc, message: Uint8Array, { levels, constant, value }: Trace): SVGElement {
  const width = Math.max(72, CHARACTER_WIDTH * crc.format(0).length + 16);
  const labelWidth = CHARACTER_WIDTH * byteLabel(0, 0).length + 12;
  const label = (row: number): Box => ({ x: 0, y: TOP + row * ROW, width: labelWidth });
  const cell = (level: number, row: number): Box => ({
    x: labelWidth + GAP / 2 + level * (width + GAP),
    y: TOP + row * ROW,
    width,
  });
  const last = levels.length - 1;
  const [constantBox, finalBox] = [cell(last, last === 0 ? 2 : 2.5), cell(last + 1, 0)];

  const parts = [
    heading(label(0), 'table[distance][byte]'),
    ...[...message].flatMap((byte, row) => [
      box(label(row), byteLabel(byte, message.length - 1 - row), 'plain'),
      wire(label(row), cell(0, row)),
    ]),
    ...levels.flatMap((values, level) => [
      heading(cell(level, 0), level === 0 ? 'its share' : `XOR, level ${level}`),
      ...values.flatMap((entry, row) => {
        const next = level < last ? cell(level + 1, row % levels[level + 1].length) : finalBox;
        return [wire(cell(level, row), next), box(cell(level, row), crc.format(entry), 'share')];
      }),
    ]),
    heading(constantBox, 'CRC of zeros', constantBox.y - 22),
    wire(constantBox, finalBox),
    box(constantBox, crc.format(constant)),
    heading(finalBox, 'the CRC'),
    box(finalBox, crc.format(value), 'final'),
  ];
  const height = Math.max(label(message.length - 1).y, constantBox.y) + BOX_HEIGHT;
  const description = `${message.length} table lookups, XORed in ${last} levels and then with ${crc.format(constant)}, give ${crc.format(value)}.`;
  return svg('svg', { width: finalBox.x + width + 2, height, role: 'img', 'aria-label': description }, ...parts);
}
