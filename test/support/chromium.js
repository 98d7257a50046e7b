import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const OFFLINE = ['quic', 'background-networking', 'component-update', 'sync', 'gpu'].map((what) => `--disable-${what}`);
const executablePath = process.env.PATH.split(delimiter)
  .map((folder) => join(folder, 'chromium'))
  .find(existsSync);

export const missingChromium = executablePath ? undefined : 'chromium is not installed';

// Playwright would swallow the SIGTERM with which ava ends a test file that has timed out.
export const launchChromium = () =>
  chromium.launch({ executablePath, args: [...OFFLINE, '--no-first-run'], handleSIGTERM: false });
