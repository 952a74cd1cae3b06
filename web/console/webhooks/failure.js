// Why a POST to a webhook failed, in words.

import { isMessageKey, t } from "../i18n.js";

/** @param {string} error A status code, or one of the API's kinds of failure. */
export function describeFailure(error) {
  const key = `failure_${/^3\d\d$/.test(error) ? "REDIRECT" : error}`;
  if (isMessageKey(key)) return t(key, { code: error });
  return /^\d+$/.test(error) ? t("failure_STATUS", { code: error }) : error;
}
