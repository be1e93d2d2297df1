import fs from 'node:fs';
import path from 'node:path';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'chrome.exe'];

export const chromiumPath =
  process.env.FACTORY_JEST_CHROMIUM ||
  (process.env.PATH ?? '')
    .split(path.delimiter)
    .flatMap((folder) => NAMES.map((name) => path.join(folder, name)))
    .find((file) => fs.existsSync(file));

const NO_CHROMIUM = 'Chromium is not on PATH, and FACTORY_JEST_CHROMIUM does not name it.';
export const BROWSER_LEFT_OUT = `Left out: the tests that need a browser. ${NO_CHROMIUM}`;

/** With these flags it makes no connection of its own. */
export const launchOptions = {
  executablePath: chromiumPath,
  args: [
    '--disable-gpu',
    '--disable-quic',
    '--no-first-run',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
  ],
};

export async function launchBrowser() {
  if (!chromiumPath) throw new Error(NO_CHROMIUM);
  const { chromium } = await import('playwright-core');
  return chromium.launch(launchOptions);
}
