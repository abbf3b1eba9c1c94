import { pathToFileURL } from 'node:url';
import { execaSync } from 'execa';
import { chromium } from 'playwright-core';

const OFFLINE = ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--disable-quic'];

export function launchBrowser() {
  return chromium.launch({ executablePath: execaSync('sh', ['-c', 'command -v chromium']).stdout, args: OFFLINE });
}

/** Opens a report and waits until it is drawn. `problems` collects errors, dialogs and requests for anything else. */
export async function openReport(browser, file) {
  const page = await browser.newPage({ viewport: { width: 1240, height: 900 } });
  const [url, problems] = [pathToFileURL(file).href, []];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
  page.on('request', (request) => request.url() !== url && problems.push(`asked for ${request.url()}`));
  page.on('dialog', (dialog) => {
    problems.push(`dialog ${dialog.message()}`);
    return dialog.dismiss();
  });
  await page.goto(url);
  await page.waitForSelector('main').catch((cause) => {
    throw new Error(`the page was not drawn: ${problems.join('; ')}`, { cause });
  });
  return { page, problems };
}
