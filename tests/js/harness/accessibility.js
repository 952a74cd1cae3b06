// Checks the current screen with axe-core and for horizontal overflow, and can save a screenshot.

import assert from "node:assert/strict";
import { join } from "node:path";

import axe from "axe-core";

const WIDE = { width: 1280, height: 860 };
const NARROW = { width: 320, height: 720 };
const TAGS = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"];

/**
 * Returns `checkScreen(page, name)`, which checks the page narrow in one theme and wide in the
 * other. Violations are collected until the test ends, so that one run shows them all.
 */
export function createScreenChecker(test, language, [wideTheme, narrowTheme]) {
  const violations = [];
  test.after(() => assert.deepEqual(violations, []));
  const views = [
    ["narrow", NARROW, narrowTheme],
    ["wide", WIDE, wideTheme],
  ];
  return async (page, name) => {
    if (!(await page.evaluate(() => "axe" in globalThis))) await page.evaluate(axe.source);
    for (const [width, size, colorScheme] of views) {
      const view = `${language}-${width}-${colorScheme}-${name}`;
      await page.setViewportSize(size);
      await page.emulateMedia({ colorScheme });
      violations.push(
        ...(await page.evaluate(findViolations, TAGS)).map((violation) => `${view}: ${violation}`),
      );
      const folder = process.env.ORGTREE_SCREENSHOTS;
      if (!folder) continue;
      const fullPage = (await page.getByRole("dialog").count()) === 0;
      await page.screenshot({ path: join(folder, `${view}.png`), fullPage, caret: "initial" });
    }
  };
}

/** Runs in the page. */
async function findViolations(tags) {
  const { axe, document } = globalThis;
  // Preloading would copy the style sheets into inline styles, which the page's policy forbids.
  const options = { runOnly: tags, resultTypes: ["violations"], preload: false };
  const { violations } = await axe.run(options);
  const tooWide = [document.documentElement, ...document.querySelectorAll("dialog[open]")].filter(
    (box) => box.scrollWidth > box.clientWidth,
  );
  return [
    ...violations.map(({ id, nodes: [first] }) => `${id} at ${first.html} ${first.failureSummary}`),
    ...tooWide.map((box) => `${box.localName} scrolls sideways, to ${box.scrollWidth} px`),
  ];
}
