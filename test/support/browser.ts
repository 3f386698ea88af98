import { accessSync, constants } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"];
/** A test's browser has no business on the network. */
const QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];

function isProgram(path) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

function findBrowser() {
  if (process.env.CHROMIUM) return process.env.CHROMIUM;
  const folders = (process.env.PATH ?? "").split(delimiter);
  return NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(isProgram);
}

const path = findBrowser();

/** Whether to skip the tests of `what`, which is then said aloud. With REQUIRE_BROWSER set, they fail instead. */
export function lacksBrowser(what) {
  if (path || process.env.REQUIRE_BROWSER) return false;
  process.stderr.write(`\nSKIPPED, as there is no browser: ${what}. Install Chromium, or set CHROMIUM to its path.\n`);
  return true;
}

export function launchBrowser() {
  if (!path) throw new Error("No Chromium is on PATH. Install it, or set CHROMIUM to its path.");
  return chromium.launch({ executablePath: path, args: QUIET });
}
