// Sending and fetching files. A failure is thrown as an ApiError.

import { createErrorResult } from "../../shared/graphql.js";
import { sendWithToken } from "../../shared/renewal.js";
import { language } from "../i18n.js";
import { ApiError } from "./error.js";

const NO_RESPONSE = createErrorResult("UNAVAILABLE", "No answer.");

/**
 * Uses XMLHttpRequest, because fetch does not report upload progress.
 * @template Summary
 * @param {string} path
 * @param {File} file
 * @param {(fraction: number) => void} onProgress
 * @returns {Promise<Summary>} Also when the file is refused.
 */
export async function upload(path, file, onProgress) {
  /** @type {(token: string | null) => Promise<XMLHttpRequest>} */
  const send = (token) =>
    new Promise((resolve) => {
      const request = new XMLHttpRequest();
      request.open("POST", path);
      request.setRequestHeader("Authorization", `Bearer ${token}`);
      request.setRequestHeader("Accept-Language", language);
      request.responseType = "json";
      request.upload.addEventListener("progress", ({ loaded, total }) =>
        onProgress(loaded / total),
      );
      request.addEventListener("loadend", () => resolve(request));
      request.send(file);
    });
  const result = (await sendWithToken(send)).response;
  if (result && "applied" in result) return result;
  if (!(await isReadable(file))) throw new ApiError(createErrorResult("fileChanged", ""));
  throw new ApiError(result?.errors ? result : NO_RESPONSE);
}

/** @param {File} file Unreadable if it has changed on disk since it was chosen. */
function isReadable(file) {
  return file
    .slice(0, 1)
    .arrayBuffer()
    .then(
      () => true,
      () => false,
    );
}

/** @param {string} path A route that responds with a file. */
export async function download(path) {
  const response = await sendWithToken((token) =>
    fetch(path, { headers: { Authorization: `Bearer ${token}`, "Accept-Language": language } }),
  ).catch(() => null);
  if (!response?.ok) throw new ApiError((await response?.json().catch(() => null)) ?? NO_RESPONSE);
  const name = /filename="(.+)"/.exec(response.headers.get("Content-Disposition") ?? "")?.[1];
  saveFile(await response.blob(), name ?? "orgtree");
}

/**
 * @param {Blob} blob
 * @param {string} name
 */
export function saveFile(blob, name) {
  const link = Object.assign(document.createElement("a"), { download: name });
  link.href = URL.createObjectURL(blob);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
