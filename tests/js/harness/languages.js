// The console in either language, with its screens checked for accessibility.

import { MESSAGES } from "../../../web/console/messages/index.js";
import { createScreenChecker } from "./accessibility.js";
import { openPage } from "./browser.js";

/** Each with its theme for a wide screen and for a narrow one. */
export const LANGUAGES = { en: ["light", "dark"], nb: ["dark", "light"] };

/** The helpers find controls by message key, so they work in both languages. */
export async function openInLanguage(t, browser, language, url) {
  const page = await openPage(t, browser, url, { locale: language });
  const checkScreen = createScreenChecker(t, language, LANGUAGES[language]);
  const translate = (key) => MESSAGES[key][language === "nb" ? 1 : 0];
  const topLayer = page.locator("body:not(:has(dialog[open])), dialog[open]").last();
  const field = (key) =>
    topLayer.getByLabel(translate(key), { exact: true }).and(page.locator(".field"));
  return {
    page,
    translate,
    field,
    checkScreen: (name) => checkScreen(page, name),
    clickButton: (key) =>
      topLayer.getByRole("button", { name: translate(key), exact: true }).click(),
    clickLink: (key) => page.getByRole("link", { name: translate(key), exact: true }).click(),
    tick: (key) => topLayer.getByLabel(translate(key), { exact: true }).check(),
    /** Matches only the part of the message before its first placeholder. */
    waitForText: (key) => topLayer.getByText(translate(key).split("{")[0].trim()).first().waitFor(),
    async selectSearchResult(key, name) {
      await field(key).fill(name);
      await page.getByRole("listbox").getByRole("option", { name }).first().click();
    },
    async selectUnit(name) {
      await this.selectSearchResult("search", name);
      await page.getByRole("img", { name }).waitFor();
    },
    upload: (text) =>
      field("chooseFile").setInputFiles({
        name: "units.csv",
        mimeType: "text/csv",
        buffer: Buffer.from(text),
      }),
  };
}
