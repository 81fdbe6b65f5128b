import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createGpuEngine } from '../../src/gpu.js';
import { crc32 } from '../../src/index.js';
import { selectAlgorithms } from '../../src/research/registry.js';
import { parseReport, runBenchmark, sweepPlans } from '../../src/research.js';
import { gpucrc } from '../support/command.js';
import { folderWith } from '../support/files.js';
import { oracle } from '../support/oracle.js';
import { noise } from '../support/samples.js';

const quick = { crcs: [crc32], sizes: [1024], unalignedSizes: [], rounds: 3 };
const fake = (id, run) => ({
  id,
  name: id,
  source: 'Test',
  device: 'cpu',
  setUp: ({ message }) => ({ timed: [{ phase: 'cpu', run: () => run(message) }] }),
});

test('the GPU is reported by phase, with its set-up, and what does not fit is skipped with the reason', async () => {
  const algorithms = selectAlgorithms(['sarwate', 'fold', 'parallel-3']);
  const report = await runBenchmark({
    ...quick,
    sizes: [1024, 2 ** 21],
    unalignedSizes: [1024],
    algorithms,
    maxRunSeconds: 100,
    budgetSeconds: 1000,
  });
  expect(report.adapter.kind).not.toBe('none');
  const fold = report.results.filter(({ algorithm, size }) => algorithm === 'fold' && size > 1024);
  expect(fold.map(({ phase }) => phase)).toEqual(expect.arrayContaining(['resident', 'transfer']));
  if (report.adapter.name === 'SwiftShader') expect(fold[0].phase).toBe('kernel');
  expect(fold[0]).toMatchObject({
    rounds: 3,
    tableBytes: expect.toSatisfy((bytes) => bytes > 0),
    tableMs: expect.toSatisfy((ms) => ms > 0),
  });
  expect(report.results.filter(({ aligned }) => !aligned).length).toBeGreaterThan(4);
  expect(report.skipped).toContainEqual(
    expect.objectContaining({ algorithm: 'parallel-3', size: 2 ** 21, reason: expect.stringContaining('2 GiB table') }),
  );
});

test('one wrong result among many fails the run', async () => {
  let calls = 0;
  const flaky = fake('flaky', (message) => crc32(message) + (++calls === 50 ? 1 : 0));
  await expect(runBenchmark({ ...quick, algorithms: [flaky], rounds: 60 })).rejects.toMatchObject({
    code: 'mismatch',
    message: expect.stringContaining('flaky on 1024 bytes'),
  });
});

test('the data is seeded, and unaligned data is out of line', async () => {
  const seen = new Set();
  const spy = fake('spy', (message) => seen.add(`${crc32(message)} ${message.byteOffset % 4}`) && crc32(message));
  for (const seed of [1, 1, 2]) await runBenchmark({ ...quick, unalignedSizes: [1024], algorithms: [spy], seed });
  expect([...seen].map((entry) => entry.split(' ')[1])).toEqual(['0', '1', '0', '1']);
});

test('what is over the time budget is skipped, and a run can be aborted', async () => {
  const slow = fake('slow', (message) => new Promise((resolve) => setTimeout(resolve, 30, crc32(message))));
  const report = await runBenchmark({ ...quick, algorithms: [slow], maxRunSeconds: 0.001 });
  expect([report.results, report.skipped[0].reason]).toEqual([[], expect.stringContaining('time budget')]);
  await expect(
    runBenchmark({ ...quick, algorithms: [slow], rounds: 1000, signal: AbortSignal.timeout(50) }),
  ).rejects.toMatchObject({ name: 'TimeoutError' });
});

test('a sweep gives a plan that an engine accepts', async () => {
  const { best, plans } = await sweepPlans({
    size: 2 ** 18,
    workgroupSizes: [8, 32],
    bytesPerInvocation: [512, 4096],
    wordsPerRead: [1],
    rounds: 1,
  });
  expect(plans).toHaveLength(4);
  expect(best).toEqual(plans.reduce((a, b) => (b.bytesPerSecond > a.bytesPerSecond ? b : a)).plan);
  const engine = await createGpuEngine({ plan: best });
  expect(engine.plan).toMatchObject(best);
  expect(await engine.checksum(crc32, noise(99_999))).toBe(oracle(crc32.model, noise(99_999)));
  engine.destroy();
});

test('gpucrc bench saves reports and opens them side by side', () => {
  const cwd = folderWith({ 'bad.json': '{"format":' });
  const only = ['--sizes', '1K,64K', '--only', 'fold,slicing-by-4,slicing-by-4x2', '-a', 'crc32', '--rounds', '2'];
  const run = gpucrc(['bench', ...only, '--json', 'r.json', '--csv', 'r.csv', '--html', 'r.html'], { cwd });
  expect([run.status, run.errors[0]]).toEqual([0, '[1/3] CRC-32/ISO-HDLC, 1 KiB']);
  expect(run.stdout).toMatch(/equation 31[\s\S]*Slicing-by-4×2, model/);
  const [json, csv] = ['r.json', 'r.csv'].map((name) => parseReport(readFileSync(join(cwd, name), 'utf8')));
  expect(csv).toEqual(json);
  expect(gpucrc(['bench', '--open', 'r.json', 'r.csv'], { cwd }).stdout).toMatch(
    /A: Slicing-by-4 .*\n(.*\n)?B: Slicing-by-4 /,
  );
  expect(gpucrc(['bench', '--open', 'bad.json'], { cwd })).toMatchObject({
    status: 1,
    errors: [expect.stringMatching(/bad.json: the report is damaged JSON/)],
  });
  expect(gpucrc(['bench', '--only', 'folt'])).toMatchObject({
    status: 2,
    errors: [expect.stringContaining('did you mean fold')],
  });
  const withoutGpu = gpucrc(['bench', ...only], { env: { ...process.env, GPUCRC_ADAPTER: 'abacus' } });
  expect([withoutGpu.status, withoutGpu.stdout]).toEqual([
    0,
    expect.stringMatching(/Slicing-by-4 [\s\S]*Because: WebGPU is not available/),
  ]);
});
