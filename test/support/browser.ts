import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { launchBrowser } from '../../scripts/browser.js';

/** One browser for a group of tests. `open` gives a page, and fails the test on any error or outside request. */
export function useBrowser(options) {
  let browser: object;
  beforeAll(async () => {
    browser = await launchBrowser(options);
  });
  afterAll(() => browser?.close());
  return async function open(url, { allowed = /$^/, before } = {}) {
    const page = await browser.newPage();
    const problems = [];
    page.on(
      'console',
      (message) => message.type() === 'error' && !allowed.test(message.text()) && problems.push(message.text()),
    );
    page.on('pageerror', (error) => problems.push(String(error)));
    page.on(
      'request',
      (request) => /^(http:\/\/127\.0\.0\.1:|blob:|data:|file:)/.test(request.url()) || problems.push(request.url()),
    );
    onTestFinished(async () => {
      await page.close();
      expect(problems).toEqual([]);
    });
    page.setDefaultTimeout(90_000);
    await before?.(page);
    await page.goto(url);
    return page;
  };
}

/** Vitest rewrites `import()` in functions, so code that imports goes to the page as text. */
export function runModule(page, body) {
  return page.evaluate(`(async () => { ${body} })()`);
}

/** Counts in `replies` the results that the page's workers send. */
export const COUNT_WORKER_REPLIES = `
  globalThis.replies = 0;
  globalThis.Worker = class extends Worker {
    constructor(...args) {
      super(...args);
      this.addEventListener('message', ({ data }) => { if (data.remainder !== undefined) replies++; });
    }
  };`;
