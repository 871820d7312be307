// node bench.js DESIGN ROUNDS: see tests/studio/bench.
import { readFileSync } from 'node:fs';
import { launch, shell, Studio } from './studio.js';

const [design, rounds] = [process.argv[2], Number(process.argv[3])];
const TICK = 10; // ms, in /proc
const median = (values) => values.sort((a, b) => a - b)[values.length >> 1];

function processorTime(pid) {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
  return TICK * (Number(fields[11]) + Number(fields[12]));
}

/** In the page: from the mouse event until every view has its new geometry, which is before the next frame is drawn. */
function watchDrags() {
  document.addEventListener(
    'pointermove',
    ({ timeStamp, buttons }) => {
      if (!buttons) return;
      window.dragTime = new Promise((resolve) => {
        const observer = new MutationObserver(() => {
          if (document.body.getAttribute('aria-busy') === 'true') return;
          observer.disconnect();
          resolve(performance.now() - timeStamp);
        });
        observer.observe(document.body, { attributeFilter: ['aria-busy'] });
      });
    },
    true,
  );
}

const browser = await launch();
const studio = await Studio.open(browser, design);
const { page, server } = studio;
const [x, y] = await studio.placeOf('thickness', 'max');
const [ours, peers] = [[], []];
await page.evaluate(watchDrags);
await page.mouse.move(x, y);
await page.mouse.down();
const devtools = await browser.newCDPSession(page);
await devtools.send('Performance.enable', { timeDomain: 'threadTicks' });
const pageTime = async () =>
  1000 * (await devtools.send('Performance.getMetrics')).metrics.find(({ name }) => name === 'TaskDuration').value;
const before = [processorTime(server.pid), await pageTime()];
for (let round = 0; round < rounds; round++) {
  await page.mouse.move(x, y + 5 + (round % 30));
  ours.push(await page.evaluate(() => window.dragTime));
  await studio.drawn();
  const pipeline = `blade-stack '${design}' | skin-fair -q | mesh-write -q --format glb >/dev/null`;
  peers.push(Number(shell(`s=\${EPOCHREALTIME/./}; ${pipeline} && echo $((\${EPOCHREALTIME/./} - s))`)) / 1000);
}
const used = [processorTime(server.pid), await pageTime()].map((time, i) => ((time - before[i]) / rounds).toFixed(1));
const fault = await studio.text('#thickness .fault');
if (fault || (await page.isHidden('#unsaved'))) throw new Error(`the drag changed nothing: ${fault}`);
await studio.close();
await browser.close();

const [our, peer] = [median(ours), median(peers)];
console.log(`drag to new geometry in the page: ${our.toFixed(1)} ms, at best ${Math.min(...ours).toFixed(1)} ms`);
console.log(`  processor time for each: ${used[0]} ms in the server, ${used[1]} ms in the page with its 2D drawing`);
console.log(`  blade-stack | skin-fair | mesh-write: ${peer.toFixed(1)} ms, ratio ${(peer / our).toFixed(2)}`);
