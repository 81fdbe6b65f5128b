// The built page, served from a sub-path, under the strict policy that it carries.

import { execFileSync } from 'node:child_process';
import { readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { crc32 as zlibCrc32 } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { serve } from '../../scripts/browser.js';
import { useBrowser } from '../support/browser.js';
import { gpucrc } from '../support/command.js';
import { fileWith, folderWith, ROOT } from '../support/files.js';
import { noise } from '../support/samples.js';

let server: object;
beforeAll(async () => {
  execFileSync(process.execPath, ['node_modules/vite/bin/vite.js', 'build', 'demo'], {
    cwd: ROOT,
    env: { ...process.env, NODE_ENV: 'production' },
  });
  server = await serve(join(ROOT, 'demo/dist'));
});
afterAll(() => server?.close());

const bytes = noise(5_000_003);
const hex = (part) => zlibCrc32(part).toString(16).padStart(8, '0');
const textsOf = (page, selector) => page.$$eval(selector, (elements) => elements.map(({ textContent }) => textContent));
const shows = (page, selector, pattern) =>
  vi.waitFor(async () => expect((await textsOf(page, selector)).join('\n')).toMatch(pattern), { timeout: 90_000 });
const upload = async (page, id, ...paths) => (await page.$(id)).uploadFile(...paths);

/** The line about the GPU can move the whole page when it comes, so clicks wait for it. */
function usePage(options) {
  const open = useBrowser(options);
  return async (url, ...rest) => {
    const page = await open(url, ...rest);
    if (url.startsWith(server.url)) await page.waitForSelector('#gpu-status[class]');
    return page;
  };
}

async function retype(page, selector, text) {
  await page.$eval(selector, (field) => field.select());
  await page.type(selector, text);
}

/** The text of the file that pressing the button saves. */
async function saved(page, button, name) {
  const downloadPath = folderWith();
  await (await page.createCDPSession()).send('Browser.setDownloadBehavior', { behavior: 'allow', downloadPath });
  await page.click(button);
  return vi.waitFor(() => readFileSync(join(downloadPath, name), 'utf8'), { timeout: 20_000 });
}

async function drop(page, files) {
  const session = await page.createCDPSession();
  for (const type of ['dragEnter', 'dragOver', 'drop']) {
    await session.send('Input.dispatchDragEvent', {
      type,
      x: 300,
      y: 300,
      data: { items: [], files, dragOperationsMask: 1 },
    });
  }
}

/** Whether the canvas has pixels of the first line's colour. */
const hasPlot = (page, selector) =>
  page.$eval(selector, (canvas) =>
    new Uint32Array(canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.buffer).includes(
      0xfff6823b,
    ),
  );

describe.for([true, false])('WebGPU: %s', (webgpu) => {
  const open = usePage({ webgpu });

  test("a file's value equals zlib's on each back end", async () => {
    const page = await open(server.url);
    await shows(
      page,
      '#gpu-status',
      webgpu ? /WebGPU is (on a software adapter|ready)/ : /not available: .+\. Everything else works/,
    );
    expect(await page.$eval('[value=gpu]', ({ disabled }) => disabled)).toBe(!webgpu);
    await upload(page, '#files', fileWith(bytes));
    for (const backend of webgpu ? ['auto', 'gpu', 'cpu'] : ['auto', 'cpu']) {
      await page.click(`label:has([value=${backend}])`);
      await shows(
        page,
        '.facts',
        new RegExp(`· ${backend === 'gpu' ? 'GPU \\(.*' : 'CPU'} · .*B/s.*Sarwate check agrees`),
      );
      expect(await textsOf(page, '.values code')).toEqual([
        hex(bytes),
        String(zlibCrc32(bytes)),
        Buffer.from(hex(bytes), 'hex').toString('base64'),
      ]);
    }
  });

  test('long work shows progress, leaves the page responsive, and can be cancelled', async () => {
    const page = await open(`${server.url}?backend=${webgpu ? 'gpu' : 'cpu'}`);
    const path = fileWith('');
    truncateSync(path, 2 ** 38);
    await upload(page, '#files', path);
    await shows(page, '#progress-text', /of 256 GiB/);
    await page.waitForSelector('#cancel', { visible: true });
    await page.type('#expected', 'abc');
    await page.click('#cancel');
    await shows(page, '#summary', /^Cancelled/);
    expect([await textsOf(page, '.result'), await page.$eval('#progress', ({ hidden }) => hidden)]).toEqual([[], true]);
  });

  test('how it works ends in the value that was computed', async () => {
    const page = await open(`${server.url}#how`);
    await retype(page, '#how-message', '123456789');
    await shows(
      page,
      '#how-result',
      new RegExp(`${webgpu ? '^The GPU' : 'no WebGPU here. The CPU'}.* returned cbf43926 .* the same as`),
    );
    const shares = await textsOf(page, '.share');
    // The last share is Sarwate's table entry for "9".
    expect([shares.length, shares[8], await textsOf(page, '.final')]).toEqual([
      9 + 8 + 4 + 2 + 1,
      '5f058808',
      ['cbf43926'],
    ]);
    await page.type('#how-message', '12345678');
    await shows(page, '#how-message-problem', /got 17/);
  });

  test('a short benchmark draws its plot, and its report can be saved and loaded', async () => {
    const page = await open(`${server.url}#benchmark`);
    await page.click('#bench-start');
    await shows(page, '#bench-status', /^Done/);
    await shows(page, '#bench-tables', /Tosoni and Sorio's table[\s\S]*10\.5×/);
    expect(await hasPlot(page, '#bench-plot canvas')).toBe(true);
    expect((await textsOf(page, '#bench-plot li')).some((label) => /^fold \(.*GPU/.test(label))).toBe(webgpu);
    const csv = await saved(page, '#bench-csv', 'gpucrc-benchmark.csv');
    const json = (await saved(page, '#bench-json', 'gpucrc-benchmark.json')).replaceAll(
      'WebAssembly fold',
      '<img src=x>',
    );
    const folder = folderWith({ 'a.csv': csv, 'b.json': json, 'c.json': '[]' });
    await upload(page, '#bench-file', ...['a.csv', 'b.json', 'c.json'].map((name) => join(folder, name)));
    await shows(page, '#bench-status', /c.json: this is not a gpucrc benchmark report/);
    await shows(page, '#bench-plot li', /B: WebAssembly fold[\s\S]*C: <img src=x>/);
    expect(await page.$('main img')).toBeNull();
  });
});

describe('the Checksum section', () => {
  const open = usePage({ webgpu: false });

  test('a dropped folder gives an SFV, by which a damaged file is found', async () => {
    const markup = '<img src=x onerror=alert(1)>';
    const files = { 'set/a.bin': bytes, [`set/sub/${markup}`]: 'a', 'set/gone': '' };
    const page = await open(server.url);
    await drop(page, [join(folderWith(files), 'set')]);
    await shows(page, '#summary', /^3 results/);
    const sfv = await saved(page, '#save-list', 'checksums.sfv');
    expect(sfv).toBe(
      `; Generated by gpucrc\nset/a.bin ${hex(bytes).toUpperCase()}\nset/gone 00000000\nset/sub/${markup} E8B7BE43\n`,
    );

    const later = folderWith({
      'set/a.bin': bytes.map((byte, at) => (at === 77 ? ~byte : byte)),
      [`set/sub/${markup}`]: 'a',
      'all.sfv': `${sfv}???\n`,
    });
    await drop(page, [join(later, 'set'), join(later, 'all.sfv')]);
    await shows(page, '#summary', /1 FAILED · 1 MISSING · 1 OK · 1 ERROR/);
    expect(await textsOf(page, '.result .name')).toEqual([
      'set/a.bin',
      'set/gone',
      'all.sfv, line 5',
      `set/sub/${markup}`,
    ]);
    expect(await page.$('main img')).toBeNull();
  });

  test('text and hex, with an expected value that names the model', async () => {
    const page = await open(`${server.url}?input=text`);
    await page.type('#message', '123456789');
    await page.type('#expected', 'x-amz-checksum-crc32: y/Q5Jg==');
    await shows(page, '.verdict', /^MATCH$/);
    await retype(page, '#expected', '37 4b');
    await shows(page, 'tr.match', /^CRC-16\/MODBUS match, bytes swapped4b37$/);
    expect(await textsOf(page, '.verdict')).toEqual(['MISMATCH']);
    await page.click('tr.match button');
    await shows(page, '#summary', /CRC-16\/MODBUS: 4b37/);

    await page.click('label:has([value=hex])');
    await shows(page, '#message-problem', /two digits for each byte/);
    expect(await textsOf(page, '.result')).toEqual([]);
    expect(new URL(page.url()).search).toBe('?model=CRC-16%2FMODBUS&input=hex');
  });

  test('a model by search or by parameters, which the URL keeps', async () => {
    const page = await open(`${server.url}?input=text&model=<b>nope`);
    await shows(page, '#model-problem', /unknown CRC "<b>nope"/);
    await page.type('#message', '123456789');
    await retype(page, '#model', 'xmodem\n');
    await shows(page, '#summary', /CRC-16\/XMODEM: 31c3/);
    await page.click('#parameters summary');
    await retype(page, '#poly', '11021');
    await shows(page, '#poly-problem', /does not fit in 16 bits/);
    await shows(page, '#summary', /^$/);
    await retype(page, '#poly', '1021');
    await retype(page, '#xorout', '1');
    await shows(page, '#summary', /CRC-16\/CUSTOM: 31c2/);
    await page.reload();
    await retype(page, '#message', '123456789');
    await shows(page, '#summary', /CRC-16\/CUSTOM: 31c2/);
  });

  test('it works by keyboard, every control has a name, and nothing overflows a phone', async () => {
    const page = await open(`${server.url}?input=text`, {
      before: (blank) => blank.setViewport({ width: 360, height: 700 }),
    });
    await page
      .browserContext()
      .overridePermissions(new URL(server.url).origin, ['clipboard-read', 'clipboard-sanitized-write']);
    const tabTo = async (selector) => {
      for (let i = 0; i < 40 && !(await page.$(`${selector}:focus`)); i++) await page.keyboard.press('Tab');
    };
    await tabTo('#message');
    await page.keyboard.type('123456789');
    await shows(page, '#summary', /cbf43926/);
    await tabTo('.values button');
    await page.keyboard.press('Enter');
    await shows(page, '.values button', /Copied/);
    expect(await page.evaluate('navigator.clipboard.readText()')).toBe('cbf43926');
    for (const section of ['checksum', 'benchmark', 'how']) {
      await page.click(`[href="#${section}"]`);
      await page.waitForSelector(`#${section}-view`, { visible: true });
      expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
    }
    const unnamed = await page.$$eval('input, select, textarea, button', (controls) =>
      controls
        .filter((control) => !control.labels.length && !control.ariaLabel && !control.textContent.trim())
        .map(({ id }) => id),
    );
    expect(unnamed).toEqual([]);
  });

  test('the HTML report of gpucrc bench draws its plots from one file', async () => {
    const html = join(folderWith(), 'report.html');
    gpucrc(['bench', '--open', join(ROOT, 'test/fixtures/benchmark-v1.json'), '--html', html]);
    const page = await open(pathToFileURL(html).href);
    await vi.waitFor(async () => expect(await hasPlot(page, '[data-plot] canvas')).toBe(true));
    await shows(page, '.machines', /SOFTWARE/);
  });
});
