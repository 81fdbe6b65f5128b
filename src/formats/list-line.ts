// What one line of a list can mean.

import { findCrc } from '../cpu/catalogue.js';
import { crc32 } from '../cpu/standard.js';
import { describe } from '../model/arguments.js';
import type { Crc } from '../model/crc.js';
import { messageOf } from '../model/errors.js';
import type { CrcValue } from '../model/model.js';
import { unescapeName } from './names.js';
import { base64Readings } from './pasted.js';
import { tagOfCrc } from './write-list.js';

export type ListForm = 'sfv' | 'gnu' | 'bsd';

/** One way to read a line. */
export interface Claim {
  /** Names in an SFV are relative to the list. The others are relative to the current folder. */
  readonly form: ListForm;
  readonly name: string;
  readonly crc: Crc;
  /** The file is sound if its CRC is one of these. There are two only for base64 of either byte order. */
  readonly values: readonly CrcValue[];
}

/** Claims, or why the line has the form's shape and still says nothing. */
type Outcome = Claim[] | string;

function valuesOf(crc: Crc, text: string): CrcValue[] {
  const isHex = text.length === Math.ceil(crc.model.width / 4) && /^[0-9a-f]+$/i.test(text);
  if (isHex) return BigInt(`0x${text}`) >> BigInt(crc.model.width) ? [] : [crc.parse(text)];
  // A line is no place for base64 without its padding: too many words would pass for it.
  return text.length % 4 === 0 ? base64Readings(crc, text) : [];
}

function claimsFor(form: ListForm, crcs: readonly Crc[], text: string, names: (string | undefined)[]): Outcome {
  if (names[0] === undefined) return 'the name has an unknown escape';
  const crc = crcs.find((candidate) => valuesOf(candidate, text).length > 0);
  if (!crc)
    return `${describe(text)} is no value of ${crcs.map(({ model }) => model.name).join(' or ')}; is the list of another model?`;
  return [...new Set(names)].flatMap((name) => (name ? [{ form, name, crc, values: valuesOf(crc, text) }] : []));
}

function readBsd(line: string, crcs: readonly Crc[]): Outcome {
  const [, escaped, tag, name, text] =
    /^(\\?)([A-Za-z][\w/-]*)[ \t]*\((.+)\) ?= ?([\w+/]+=*)$/s.exec(line.trim()) ?? [];
  if (!tag) return [];
  let crc = crcs.find((given) => tagOfCrc(given) === tag.toUpperCase());
  if (!crc && /CUSTOM$/i.test(tag)) return `${tag} needs the model's parameters to be given`;
  try {
    crc ??= findCrc(tag);
  } catch (error) {
    return messageOf(error);
  }
  return claimsFor('bsd', [crc], text, [escaped ? unescapeName(name) : name]);
}

function readGnu(line: string, crcs: readonly Crc[], separator: RegExp): Outcome {
  const [start, escaped, text] = /^(\\?)([A-Za-z0-9+/]+={0,2})/.exec(line.trimStart()) ?? [];
  const after = line.trimStart().slice(start?.length);
  const name = after.replace(separator, '');
  if (!start || name === after || name === '') return [];
  // Spaces around a name may be part of it, or an editor's.
  const outcome = claimsFor(
    'gnu',
    crcs,
    text,
    [name, name.trim()].map((written) => (escaped ? unescapeName(written) : written)),
  );
  return typeof outcome === 'string' && !/^[0-9a-f]{2,}$|=$/i.test(text) ? [] : outcome;
}

function readSfv(line: string, crcs: readonly Crc[]): Outcome {
  const trimmed = line.trim();
  const text = /\s(?:0x)?([0-9a-f]{8})$/i.exec(trimmed);
  if (!text) return [];
  const name = trimmed.slice(0, text.index).trimEnd();
  const crc = crcs.find(({ model }) => model.width === 32) ?? crc32;
  return claimsFor('sfv', [crc], text[1], [name, line.slice(0, line.indexOf(name)) + name, /^"(.+)"$/.exec(name)?.[1]]);
}

/**
 * Every reading of a line, the likeliest first, or why there is none. A name can look like a CRC, so only the files
 * that exist can settle what `cafebabe  notes 12345678` says.
 */
export function claimsOfLine(line: string, crcs: readonly Crc[], likelySfv: boolean): Claim[] | string {
  const sfv = readSfv(line, crcs);
  const bsd = readBsd(line, crcs);
  const gnu = readGnu(line, crcs, /^ [ *]/);
  const looseGnu = gnu.length > 0 ? [] : readGnu(line, crcs, /^[ \t]+\*?/);
  // A BSD line ends like an SFV line, and is never meant as one.
  const outcomes =
    bsd.length > 0 ? [bsd, ...(likelySfv ? [sfv] : [])] : likelySfv ? [sfv, gnu, looseGnu] : [gnu, sfv, looseGnu];
  const claims = outcomes.flatMap((outcome) => (typeof outcome === 'string' ? [] : outcome));
  if (claims.length > 0) return claims;
  return outcomes.find((outcome) => typeof outcome === 'string') ?? 'expected an SFV, GNU or BSD checksum line';
}
