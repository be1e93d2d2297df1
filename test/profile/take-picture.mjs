// Takes docs/profiler.png from a profile of the shop: `node test/profile/take-picture.mjs`.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { launchBrowser } from './browser.mjs';

const at = (file) => fileURLToPath(new URL(file, import.meta.url));
const out = fs.mkdtempSync(path.join(os.tmpdir(), 'fj-picture-'));
const command = at('../../node_modules/factory-jest/dist/src/cli/bin.js');
execFileSync(process.execPath, [command, 'profile', '--out', out, '--runInBand'], {
  cwd: at('projects/shop'),
  stdio: 'inherit',
});

const browser = await launchBrowser();
const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
await page.goto(pathToFileURL(path.join(out, 'profile.html')).href);
await page.screenshot({ path: at('../../docs/profiler.png'), fullPage: true });
await browser.close();
fs.rmSync(out, { recursive: true });
