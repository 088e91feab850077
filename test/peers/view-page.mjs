// Drives the viewer's page in a real browser.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { after } from 'node:test';
import { until } from '../view/support.mjs';
import { launchBrowser } from './browser.mjs';

export const browser = await launchBrowser();
after(() => browser.close());

/** A page that fails its test by any script error, breach of the content policy, or request to another origin. */
export async function openPage(t, url, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 940 }, ...options });
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.stack));
  page.on('console', (message) => /Content Security/i.test(message.text()) && faults.push(message.text()));
  page.on('request', (request) => request.url().startsWith(new URL(url).origin) || faults.push(request.url()));
  t.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(url);
  const sees = (selector, hasText) => page.locator(selector, { hasText }).first().waitFor();
  return {
    page,
    sees,
    press: (key) => page.keyboard.press(key),
    seesEvent: (n) => sees('.header dt:text-is("Event number") + dd', new RegExp(`^${n}$`)),
    seesAddress: (hash) => until(() => page.url().endsWith(`#${hash}`)),
    async enter(key, text) {
      await page.keyboard.press(key);
      await page.keyboard.type(`${text}\n`);
    },
    /** The numbers in a chart's tooltip, at a share of its width: x first, and then each line's value. */
    valuesAt: (chart, share) =>
      until(async () => {
        const box = await page.locator(`${chart} .u-over`).boundingBox();
        await page.mouse.move(box.x + share * box.width, box.y + 5);
        await page.mouse.move(box.x + share * box.width, box.y + 9);
        const texts = await page.locator(`${chart} .tooltip:visible b`).allTextContents();
        return texts.length > 0 && texts.map((text) => Number(text.replaceAll(',', '')));
      }),
    /** The rows of the spectrum's CSV export: low, high and the counts. */
    async savedSpectrum() {
      const [download] = await Promise.all([
        page.waitForEvent('download'),
        page.getByRole('button', { name: 'CSV' }).click(),
      ]);
      const lines = readFileSync(await download.path(), 'utf8')
        .trim()
        .split('\n');
      return lines.slice(1).map((line) => line.split(',').map(Number));
    },
    /** How many pixels of a chart are not grey. */
    inkOf: (chart) =>
      page.locator(`${chart} canvas`).evaluate((canvas) => {
        const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
        return data.filter((red, i) => i % 4 === 0 && data[i + 3] > 128 && Math.abs(red - data[i + 2]) > 90).length;
      }),
  };
}
