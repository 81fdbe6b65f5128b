import fc from 'fast-check';
import { expect } from 'vitest';

export const RUNS = { seed: 1, numRuns: Number(process.env.GPUCRC_FUZZ_RUNS ?? 1500) };

/** One of the sound texts, with a few pieces cut out, repeated or put in. */
export function mangled(texts) {
  const insert = fc.oneof(
    fc.string({ unit: 'binary', maxLength: 2 }),
    fc.constantFrom(...' \t\n\r\\()=-"*;#0fx,{}[]', '\0', '\ufeff', '\ud800', '1e999', 'null'),
  );
  const edit = fc.tuple(fc.nat(), fc.integer({ min: -6, max: 6 }), insert);
  return fc.tuple(fc.constantFrom(...texts), fc.array(edit, { maxLength: 4 })).map(([text, edits]) =>
    edits.reduce((edited, [where, cut, inserted]) => {
      const at = where % (edited.length + 1);
      return edited.slice(0, at) + inserted + edited.slice(Math.max(0, at + cut));
    }, text),
  );
}

/** Undefined after a RangeError of ours. A crash is a TypeError or a SyntaxError, and fails the test. */
export async function answerOrClearError(parse) {
  try {
    return await parse();
  } catch (error) {
    expect(error).toBeInstanceOf(RangeError);
    expect(error.message).not.toMatch(/call stack|Invalid (array|string|typed)|too big|cannot be converted/i);
    expect(error.message.length).toBeLessThan(400);
    return undefined;
  }
}
