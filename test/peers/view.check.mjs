// The viewer's page in a real browser, used as someone on shift would use it.
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { fcio_open, scan } from 'daqio/fcio';
import * as bytes from '../support/fcio.mjs';
import { withoutEnergies } from '../histogram/support.mjs';
import { daqio, freePort, root, scratch } from '../support/files.mjs';
import { configRecord, record, rogueFile } from '../support/rogue.mjs';
import { simulated } from '../support/runs.mjs';
import { connectTo, startViewer, until } from '../view/support.mjs';
import { browser, openPage } from './view-page.mjs';

test('events, channels, zoom and scales follow the keys, and the address brings them back', async (t) => {
  const path = simulated({ events: 3000, channels: 8, samples: 400, fsp: true });
  const viewer = await startViewer(t, [path]);
  const { page, sees, press, enter, seesEvent, seesAddress, valuesAt, inkOf } = await openPage(t, viewer.url);
  await sees('.total', /of 3,000$/);
  for (const [key, n] of Object.entries({ ArrowRight: 1, PageDown: 101, ArrowLeft: 100, End: 2999, Home: 0 })) {
    await press(key);
    await seesEvent(n);
  }
  await enter('g', 1234);
  await seesEvent(1234);
  await enter('c', '5, 2');
  await sees('.waveforms .legend', /^Ch 5Ch 2$/);
  await sees('.flag.set', 'written');

  const io = fcio_open(path);
  io.seek(1234);
  const [time, ...raw] = await valuesAt('.waveforms', 0.75);
  const sample = Math.round(time / 0.016);
  assert.deepEqual(raw, [io.event.trace.get(5, sample), io.event.trace.get(2, sample)]);
  await press('b');
  const baseline =
    io.event.trace
      .row(5)
      .subarray(0, 40)
      .reduce((a, b) => a + b) / 40;
  assert.ok(Math.abs((await valuesAt('.waveforms', 0.75))[1] - (raw[0] - baseline)) < 0.06);

  await valuesAt('.waveforms', 0.25);
  await page.mouse.down();
  await valuesAt('.waveforms', 0.5);
  await page.mouse.up();
  await sees('.waveforms .reset');
  assert.ok(Math.abs((await valuesAt('.waveforms', 0.5))[0] - 0.375 * 6.4) < 0.05);
  await press('0');
  assert.ok(Math.abs((await valuesAt('.waveforms', 0.5))[0] - 3.2) < 0.05);

  await press('l');
  await sees('.spectrum [aria-pressed=true]', 'Log');
  await sees('.spectrum p.note', 'From all 3,000 events');
  await sees('.rate .totals', /Hz · [\d.]+% dead/);
  await sees('.cards tr', /ADC 1OK/);
  for (const chart of ['.waveforms', '.spectrum', '.rate', '.cards'])
    await until(async () => (await inkOf(chart)) > 200);
  await seesAddress('event=1234&channels=5,2&baseline=1&scale=log');
  await page.getByLabel('Spectrum of').selectOption('wf_amplitude');
  await sees('.spectrum .note', /^From all 3,000 events\. Click/);
  await press('?');
  await sees('dialog', 'Subtract the baseline');

  const shared = await openPage(t, page.url(), { colorScheme: 'dark' });
  await shared.seesEvent(1234);
  await shared.sees('.spectrum .legend', /^Ch 5Ch 2$/);
  await shared.sees('html[data-theme=dark] .waveforms [aria-pressed=true]');
  await shared.press('t');
  await shared.sees('html[data-theme=light]');
  await shared.page.goto(`${viewer.url}#event=5000`);
  await shared.sees('.waveforms .failure', 'has no event 5,000');
  await viewer.stop();
  await shared.sees('.notice', 'The viewer does not answer');
});

test('1764 channels can be chosen from the map, or by range', async (t) => {
  const viewer = await startViewer(t, [simulated({ kind: 'pmt', events: 5, channels: 1764, samples: 128 })]);
  const { page, sees, press, enter, seesEvent } = await openPage(t, viewer.url);
  await page.getByLabel('Channel 1763', { exact: true }).click({ modifiers: ['Shift'] });
  await sees('.waveforms .legend', /^Ch 1763$/);
  await press('[');
  await sees('.waveforms .legend', /^Ch 1762$/);
  await enter('c', '0-1763');
  await sees('.channels .note', 'Only the first 64');
  await press('ArrowRight');
  await seesEvent(1);
  assert.equal(await page.locator('.waveforms .legend .entry').count(), 64);
});

test('streams, sparse events, headers, cut and empty files each say what they are', async (t) => {
  const row = [1, 5, 1, 2, 3, 4];
  const sparse = (list, number) => bytes.sparseEvent(list, [row], { number });
  const streams = {
    1: bytes.stream(bytes.config({ streamid: 1 }), sparse([0], 10), sparse([1], 11), sparse([0], 12)),
    2: bytes.stream(bytes.config({ streamid: 2, adcs: 3 }), bytes.eventHeader([0], [[1, 2]], { number: 20 })),
  };
  const cut = Buffer.concat([bytes.stream(bytes.config()), sparse([0], 0).subarray(0, 30)]);
  const viewer = await startViewer(t, [scratch('run.orca', bytes.orca(streams)), scratch('<i>cut.fcio', cut)]);
  const { page, sees, press, seesEvent } = await openPage(t, `${viewer.url}#channels=0`);
  await seesEvent(10);
  await press('Shift+ArrowRight');
  await seesEvent(12);
  await press('ArrowLeft');
  await sees('.waveforms .message', 'None of these channels is in this event');
  await page.getByLabel('Stream and Config').selectOption({ index: 1 });
  await seesEvent(20);
  await sees('.waveforms .message', 'header alone');

  await page.getByLabel('Source').selectOption('1');
  await sees('.notice.warning', /<i>cut\.fcio: at byte \d+/);
  await sees('.waveforms .message', 'There are no events here');
  assert.deepEqual(await page.locator('.panel:visible h2').allTextContents(), ['Waveforms']);
});

test('a live peer is waited for, followed and paused, and its thinning is explained', async (t) => {
  const run = readFileSync(simulated({ events: 4000 }));
  const port = await freePort();
  const viewer = await startViewer(t, [`tcp://listen/${port}/127.0.0.1`, '--max-rate', 20]);
  const { page, sees, press, seesEvent } = await openPage(t, viewer.url);
  await sees('.blank', 'Waiting for data');
  const socket = await connectTo(port);
  t.after(() => socket.destroy());
  let sent = 0;
  const send = () => socket.write(run.subarray(sent, (sent += 3000)));
  const position = async () => Number(await page.getByLabel('Position of the event').inputValue());
  await until(async () => (send(), (await position()) > 0));
  await sees('.bar .status', 'Live');
  await sees('.spectrum .note', /Thinned to at most 20 a second: the counts are a sample of \d+ of/);

  await press('p');
  const paused = await position();
  await until(async () => (send(), (await viewer.get('event', { n: 'latest' })).index > paused + 20));
  socket.end(run.subarray(sent));
  await sees('.bar .status', 'Ended');
  await seesEvent(paused);
  await press('p');
  await until(async () => (await position()) > paused + 20);
});

test("Rogue's records, payloads, config and replay; text from the file stays text", async (t) => {
  const markup = '<img src=x onerror=alert(1)>';
  const records = Array.from({ length: 600 }, (_, i) =>
    record(Buffer.from(Int16Array.of(i, -i, 7).buffer), { channel: i % 3 ? 0 : 4 }),
  );
  records.splice(3, 0, configRecord('root.Adc.Gain: 8\n'));
  records.unshift(configRecord(`root:\n  "<b>": "${markup}"\n  Adc:\n    Gain: 4\n`));
  const viewer = await startViewer(t, [rogueFile(records)]);
  const { page, sees, press, seesAddress, valuesAt } = await openPage(t, `${viewer.url}#record=2`);
  await sees('.hex', '00000000   02 00 fe ff 07 00');
  await sees('.leaf', `<b>${markup}`);
  assert.equal(await page.locator('main img').count(), 0);
  await sees('.leaf', 'Gain4');
  await press('ArrowRight');
  await sees('.leaf.changed', 'Gain8');

  await page.locator('.tallies tr', { hasText: /^4200/ }).click();
  await sees('.records [aria-selected=true] + tr', /^646/);
  await press('ArrowRight');
  await sees('.hex', '06 00 fa ff');
  await page.getByLabel('Show as').selectOption('int16');
  assert.deepEqual(await valuesAt('.payload', 0.5), [1, -6]);
  await seesAddress('record=6&channel=4&as=int16');

  await page.getByRole('button', { name: 'Replay' }).click();
  await sees('.stepper', /Replaying [1-9]/);
  await page.getByRole('button', { name: 'Stop' }).click();
  await sees('.stepper', 'Replayed');
  await page.getByLabel('Speed of the replay').selectOption('0');
  await page.getByRole('button', { name: 'Replay' }).click();
  await sees('.stepper', 'Replayed 600 frames');
});

test('a layout shows the fields of a payload, and a run with no config has no panel for it', async (t) => {
  const path = rogueFile([record(Buffer.from(Int16Array.of(41, 5, -6, 7).buffer)), record([1, 2, 3])]);
  const viewer = await startViewer(t, [path, '--layout', 'frame:uint16,samples:int16[]']);
  const { page, sees, press, valuesAt } = await openPage(t, viewer.url);
  await sees('.singles', 'frame41');
  assert.deepEqual(await valuesAt('.payload', 0.5), [1, -6]);
  assert.ok(await page.locator('.config').isHidden());
  await press('ArrowRight');
  await sees('.payload .failure', 'the payload has 3 bytes');
});

test("the spectrum keeps its channels, is summed, rebinned and saved, and leads to a region's events", async (t) => {
  const path = simulated({ events: 2000, channels: 8, samples: 1836, sparse: true });
  const viewer = await startViewer(t, [path]);
  const { page, sees, press, seesEvent, valuesAt, savedSpectrum } = await openPage(t, viewer.url);
  await sees('.spectrum p.note', 'From all 2,000 events.');
  await sees('.spectrum .legend', /^Sum of 8 channels$/);
  const sum = await savedSpectrum();
  const { columns } = await scan(path, { fields: ['fpga_energy', 'event_index'] }).collect();
  const rowsIn = (low, high) =>
    columns.event_index.filter((_, i) => columns.fpga_energy[i] >= low && columns.fpga_energy[i] < high);
  assert.deepEqual(
    sum.map(([, , count]) => count),
    sum.map(([low, high]) => rowsIn(low || 1, high).length),
  );
  await press('ArrowRight');
  await seesEvent(1);
  assert.deepEqual(await savedSpectrum(), sum);

  const width = sum[0][1] - sum[0][0];
  for (const [key, factor] of [
    ['.', 2],
    [',', 1],
    [',', 0.5],
  ]) {
    await press(key);
    await sees('.spectrum output', new RegExp(` ${width * factor}$`));
  }
  await press('s');
  await sees('.spectrum .legend', /^Ch 0.*Ch 7$/);
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('button', { name: 'SVG' }).click(),
  ]);
  assert.match(readFileSync(await download.path(), 'utf8'), /^<svg[^]*fpga_energy, Ch 7/);

  await valuesAt('.spectrum', 0.1);
  await page.mouse.down();
  await page.mouse.up();
  await sees('.region', 'Only events from');
  const [low, high] = await until(() => /region=(\d+)%3A(\d+)/.exec(page.url())?.slice(1).map(Number));
  const wanted = [...new Set(rowsIn(low, high))].filter((n) => n > 1);
  await seesEvent(wanted[0]);
  for (const [key, n] of [
    ['ArrowRight', wanted[1]],
    ['ArrowRight', wanted[2]],
    ['ArrowLeft', wanted[1]],
  ]) {
    await press(key);
    await seesEvent(n);
  }
  await press('f');
  await sees('.waveforms .legend', /Pole-zeroTrapezoid$/);
  const shown = /trapEmax ([\d,.]+)/.exec(await page.locator('.waveforms header .note').textContent())[1];
  assert.ok(Math.abs(shown.replace(',', '') / ((low + high) / 2) - 1) < 0.1, `${shown} is not from ${low} to ${high}`);
  await press('Escape');
  await press('ArrowRight');
  await seesEvent(wanted[1] + 1);
});

// Each run comes with its gain, in ADC counts for each keV. The recorded one is there only beside ../shared.
const thoriumRuns = [
  ['simulated', withoutEnergies(simulated({ events: 4000, channels: 1, samples: 1836 })), 8],
  ['recorded', join(root, '../shared/data/fcio/th228.fcio'), 15.33],
];
for (const [kind, path, gain] of thoriumRuns) {
  const skip = !existsSync(path) && 'it needs ../shared';
  test(`the Th-228 lines of a ${kind} run show at once, though its fpga_energy is no energy`, { skip }, async (t) => {
    const { sees, savedSpectrum, inkOf } = await openPage(t, (await startViewer(t, [path])).url);
    await sees('.spectrum p.note', /From all [14],000 events\./);
    await sees('.spectrum header .note', /fpga_energy/);
    const bins = await savedSpectrum();
    const countsAt = (keV) =>
      bins.reduce((sum, [low, high, count]) => sum + (Math.abs((low + high) / 2 / gain - keV) < 8 ? count : 0), 0);
    for (const keV of [238.6, 583.2, 2614.5]) {
      const [line, beside] = [countsAt(keV), countsAt(keV + 30)];
      assert.ok(line >= 8 && line > 3 * beside, `${line} counts at ${keV} keV, and ${beside} beside it`);
    }
    assert.ok((await inkOf('.spectrum')) > 100);
  });
}

test('the SVG of daqio plot is well formed, whatever the name of the file', async (t) => {
  const page = await browser.newPage();
  t.after(() => page.close());
  const { stdout } = daqio(['plot', simulated({}, '<a>&\x01.fcio'), '-o', '-']);
  const found = await page.evaluate((text) => {
    const svg = new globalThis.DOMParser().parseFromString(text, 'image/svg+xml');
    return ['parsererror', 'a', 'polyline'].map((tag) => svg.getElementsByTagName(tag).length);
  }, stdout);
  assert.deepEqual(found, [0, 0, 3]);
});
