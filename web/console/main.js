// The console's entry point: connects the browser's events to the app, and starts it.

import { resumeSignIn } from "../shared/oidc.js";
import { takeTokenFromUrl } from "../shared/token.js";
import { takeInvitationFromUrl } from "./access/accept.js";
import { tokenEvents } from "./api/error.js";
import { App } from "./app.js";
import { t } from "./i18n.js";
import { routeEvents } from "./route.js";
import { handleUndoKey } from "./ui/toast.js";

const app = new App();

tokenEvents.addEventListener("rejected", (event) =>
  app.askForNewToken(/** @type {CustomEvent<string>} */ (event).detail),
);
routeEvents.addEventListener("params", () => app.noteParams());
addEventListener("hashchange", () => {
  if (takeTokenFromUrl()) app.workspace?.subscribeToRevisions();
  takeInvitationFromUrl();
  app.followRoute();
});
// Hidden tabs unsubscribe: over HTTP/1 a browser allows six connections to a host, so six tabs with
// a stream each would block all other requests.
document.addEventListener("visibilitychange", () =>
  document.hidden ? app.workspace?.unsubscribe() : app.workspace?.subscribeToRevisions(),
);
addEventListener("keydown", handleUndoKey);
addEventListener("storage", () => app.workspace?.changeSet.reload());
addEventListener(
  "beforeunload",
  (event) => app.workspace?.changeSet.isOnlyInMemory && event.preventDefault(),
);

takeTokenFromUrl();
takeInvitationFromUrl();
const cause = await resumeSignIn();
if (cause) app.signInProblem = t("signInFailed", { cause });
app.update();
