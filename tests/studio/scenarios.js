// node scenarios.js [NAME...], in a folder that holds fan.xml: each scenario works the page in a folder of its name,
// checks what the other programs make of the result, and leaves its verdict there. They share one browser, which
// takes as long to start as one of them to run.
import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { PNG } from 'pngjs';
import { field, launch, shell, Studio } from './studio.js';

const DRAWN = { webgl: true, viewport: { width: 1000, height: 560 } };

const read = (file) => readFileSync(file, 'utf8');
const stacked = (file) => JSON.parse(shell(`blade-stack ${file} --report - -o /dev/null`)).sections;
const thetaOf = ([x, y]) => (Math.atan2(y, x) * 180) / Math.PI;
const radiusOf = ([x, y]) => Math.hypot(x, y);

function near(actual, expected, tolerance) {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not ${expected} within ${tolerance}`);
}

/** Drags in two moves, checks that the handle has come along, and returns the place that its pane then states. */
async function dragAlong(studio, pane, name, [across, down]) {
  const moved = await studio.drag(pane, name, [across / 2, down / 2], [across, down]);
  near(Math.hypot(moved[0] - across, moved[1] - down), 0, 1.5);
  if (pane === 'space')
    return [...(await studio.text('#status')).replaceAll('−', '-').matchAll(/= (\S+)/g)].map((match) =>
      Number(match[1]),
    );
  return [await studio.number(`#${pane} [name=x]`), await studio.number(`#${pane} [name=y]`)];
}

const chooseSection = (studio, name) => studio.click(`#sections button:has(span:text-is("${name}"))`);

async function editors(browser) {
  const studio = await Studio.open(browser, 'fan.xml');
  const [endM, endTheta] = await dragAlong(studio, 'section', 'end', [-14, -12]);
  const [thickestAt, thickest] = await dragAlong(studio, 'thickness', 'max', [20, 16]);
  near(await studio.number(field('thickness.max')), thickest, 1e-9);
  const [, hubRadius] = await dragAlong(studio, 'stacking', 'hub-1', [0, 4]);
  await studio.click('#stacking .handle[data-name="hub-2"]');
  await studio.type('#stacking [name=y]', String(hubRadius));
  const chord = await studio.number(field('camber.chord'));
  near(chord, 80 * Math.hypot(endM, (endTheta * Math.PI) / 180), 0.01);

  await chooseSection(studio, 'middle');
  const [, inlet] = await dragAlong(studio, 'angle', 'point-1', [0, -8]);
  assert.equal(await studio.page.inputValue(field('camber.form')), 'metal-angle');
  await studio.type(field('camber.exit'), '43.5');

  await studio.press('PageUp');
  await studio.press('PageUp');
  await studio.click('#section [value=arc]');
  await studio.click('#bearings [value=meridional]');
  const [, tipRadius] = await dragAlong(studio, 'space', 'shroud-1', [0, 6]);
  await studio.click('#stacking .handle[data-name="shroud-2"]');
  await studio.type('#stacking [name=y]', String(tipRadius));
  await studio.click('#drag-plane [value=axial]');
  await studio.click('#bearings [value=axial]');
  const [tipTheta] = await dragAlong(studio, 'space', 'lean', [-12, 1]);

  await studio.type(field('row.blades'), '11');
  await studio.type(field('camber.exit'), '50');
  await studio.drag('thickness', 'max', [0, -10], [0, -20], [0, -30]);
  await studio.press('Control+z'); // the whole drag
  await studio.click('#undo');
  await studio.click('#undo');
  await studio.press('Control+Shift+z');
  assert.equal(read('fan.xml'), read('original.xml'));
  await studio.press('Control+s');
  assert.ok(await studio.page.isHidden('#unsaved'));
  await studio.close();

  const [hub, , middle, , tip] = stacked('fan.xml');
  near(hub.stagger, (Math.atan2((endTheta * Math.PI) / 180, endM) * 180) / Math.PI, 0.01);
  near(hub.chord, chord, 1e-4);
  near(hub.thickness, thickest * chord, 0.002 * hub.thickness);
  near(radiusOf(hub.stacking_point), hubRadius, 1e-6);
  near(hub.solidity, (chord * 11) / (2 * Math.PI * hubRadius), 1e-6);
  near(middle.inlet, inlet, 1e-6);
  near(middle.exit, 43.5, 1e-6);
  near(radiusOf(tip.stacking_point), tipRadius, 1e-6);
  near(thetaOf(tip.stacking_point), tipTheta, 0.001);
  near(tip.exit, 60, 1e-6);
  near(tip.stagger, 64.5, 1e-6);
  near(tip.thickness, 4, 0.01);
  assert.ok(thickest < 0.095 && thickestAt > 0.4 && inlet > 63 && hubRadius < 79 && tipRadius < 198 && tipTheta < -7);
  assert.match(read('fan.xml'), new RegExp(`<!-- A ducted axial fan[^]*max-at="${thickestAt}"`));
}

async function refusals(browser) {
  const studio = await Studio.open(browser, 'fan.xml');
  const outline = () => studio.page.getAttribute('#section .outline', 'points');
  const before = await outline();
  await studio.drag('thickness', 'max', [0, 175]);
  assert.match(await studio.text('#thickness .fault'), /^the sides cross at position 0.35/);
  await studio.type(field('camber.chord'), '900');
  assert.match(await studio.text('[data-group=camber] .fault'), /^section 'hub' is longer than its stream curve/);
  assert.equal(await studio.text('#thickness .fault'), '');
  await studio.press('Escape');
  assert.equal(await studio.number(field('camber.chord')), 72);
  assert.equal(await outline(), before);
  assert.ok(await studio.page.isDisabled('#undo'));

  await studio.type('#new-span', '0.1');
  assert.equal(await studio.number(field('section.span')), 0.1);
  await studio.page.focus('#thickness .handle[data-name=max]');
  await studio.press('Shift+ArrowDown');
  const thickest = await studio.number(field('thickness.max'));
  assert.equal(await studio.page.inputValue(field('thickness.form')), 'values');

  writeFileSync('fan.xml', read('fan.xml').replace('blades="9"', 'blades="5"'));
  await studio.click('#save');
  assert.match(await studio.text('#question-text'), /fan.xml has been changed by another program/);
  await studio.click('#answers [value=Reload]');
  await studio.page.waitForSelector('#status:has-text("Reloaded")');
  assert.equal(await studio.number(field('row.blades')), 5);
  await studio.click('#undo');
  await studio.click('#save');
  const sections = stacked('fan.xml');
  assert.equal(sections.length, 6);
  near(sections[1].thickness, thickest * sections[1].chord, 0.01);

  await studio.choose('#part', 'wheel');
  await studio.click('#export-step');
  assert.equal(await studio.text('#status'), 'Wrote fan-wheel.stp.');
  assert.ok(existsSync('fan-wheel.stp'));

  const markup = '<img src=x onerror=alert(1)>';
  writeFileSync(
    'other.xml',
    read('original.xml').replace(/name="(fan|hub)"/g, `name="${markup.replace('<', '&lt;')}"`),
  );
  await studio.page.setInputFiles('#upload', 'other.xml');
  await studio.page.waitForSelector('#status:has-text("other.xml")');
  await studio.type(field('camber.chord'), '900');
  assert.ok((await studio.text('[data-group=camber] .fault')).startsWith(`section '${markup}'`));
  assert.ok((await studio.text('#sections')).startsWith(markup));
  assert.ok((await studio.page.title()).includes(markup));
  assert.equal(await studio.page.locator('img').count(), 1);
  await studio.close();
}

/** How many pixels of the 3D view pass each test of red, green and blue. */
async function count(studio, ...tests) {
  await studio.drawn();
  const { x, y, width, height } = await studio.page.locator('#stage').boundingBox();
  const clearOfKeys = { x: x + 110, y, width: width - 270, height };
  const picture = await studio.page.screenshot({ clip: clearOfKeys });
  const { data } = PNG.sync.read(picture);
  const counts = tests.map(() => 0);
  for (let i = 0; i < data.length; i += 4)
    tests.forEach((test, k) => (counts[k] += test(data[i], data[i + 1], data[i + 2])));
  return counts;
}

const isGold = (red, green, blue) => red > blue + 70 && green > blue + 45;
const isRed = (red, green, blue) => red > green + 90 && red > blue + 90;
const isBlue = (red, green, blue) => blue > red + 50 && blue > green + 15;
const isDark = (red, green, blue) => Math.max(red, green, blue) < 70;
const isViolet = (red, green, blue) => blue > green + 50 && red > green + 10;

async function shading(browser) {
  const studio = await Studio.open(browser, 'fan.xml', DRAWN);
  for (const layer of ['row', 'hub', 'curves', 'edges']) await studio.click(`#layers [value=${layer}]`);
  const [suction, ...others] = await count(studio, isBlue, isGold, isDark, isRed);
  assert.ok(suction > 5000);
  assert.deepEqual(others, [0, 0, 0]);
  await studio.choose('#show', 'zebra');
  near((await count(studio, isDark))[0] / suction, 0.35, 0.2);
  await studio.choose('#show', 'mean');
  assert.match(await studio.text('#legend'), /^Mean curvature1\/mm/);
  assert.ok((await count(studio, isRed))[0] > suction / 10); // the suction side is convex
  await studio.choose('#show', 'shaded');
  await studio.type('#radius', '6');
  assert.ok((await count(studio, isGold))[0] > 200);
  await studio.type('#radius', '600');
  assert.match(await studio.text('#stage .fault'), /^No fillet: /);
  await studio.close();
}

async function viewer(browser) {
  shell('blade-stack fan.xml | skin-fair -q | hom-diffuse -q --fix root:1 --fix tip:0 -o fan.bpdb:graded');
  const studio = await Studio.open(browser, 'fan.bpdb:graded', DRAWN);
  assert.match(await studio.text('#bodies'), /^bladesolid, 4 faces, 4238\d.\d mm³0 free edges$/);
  assert.deepEqual((await studio.page.locator('#roles li').allTextContents()).sort(), [
    'pressure',
    'root',
    'suction',
    'tip',
  ]);
  assert.ok(await studio.page.isHidden('#save'));
  await studio.choose('#show', 'conductivity');
  assert.match(await studio.text('#legend'), /^conductivityW\/\(m K\)180.*25$/);
  for (const pixels of await count(studio, isViolet, isRed)) assert.ok(pixels > 200); // the tip, and the root

  shell('make-shape --iges kind=standing | iges-read -q -o fan.bpdb:graded');
  await studio.click('#reload');
  assert.match(await studio.text('#bodies'), /sheet, \d+ faces[1-9]\d* free edges/);
  assert.ok((await count(studio, isRed))[0] > 500);
  await studio.click('#layers [value="free edges"]');
  assert.deepEqual(await count(studio, isRed), [0]);
  await studio.close();
}

const top = process.cwd();
const chromium = await launch();
for (const scenario of [editors, refusals, shading, viewer]) {
  if (process.argv.length > 2 && !process.argv.includes(scenario.name)) continue;
  mkdirSync(`${top}/${scenario.name}`);
  process.chdir(`${top}/${scenario.name}`);
  for (const copy of ['fan.xml', 'original.xml']) writeFileSync(copy, read(`${top}/fan.xml`));
  try {
    await scenario(chromium);
    writeFileSync('verdict', 'passed\n');
  } catch (error) {
    writeFileSync('verdict', `${error.stack}\n`);
  }
}
await chromium.close();
process.exit();
