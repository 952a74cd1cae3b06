// The clipboard.

/**
 * @param {string} text
 * @returns {Promise<boolean>} False if the browser does not allow it.
 */
export async function copyText(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}
