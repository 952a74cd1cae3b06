// Every text of the console, as [English, Norwegian bokmål].

import { ACCESS } from "./access.js";
import { ACTIVITY } from "./activity.js";
import { CHANGES } from "./changes.js";
import { ENTRIES } from "./entries.js";
import { FILES } from "./files.js";
import { GENERAL } from "./general.js";
import { PERIODS } from "./periods.js";
import { REORGANISE } from "./reorganise.js";
import { UNITS } from "./units.js";
import { WEBHOOKS } from "./webhooks.js";

export const MESSAGES = {
  ...ACCESS,
  ...ACTIVITY,
  ...CHANGES,
  ...ENTRIES,
  ...FILES,
  ...GENERAL,
  ...PERIODS,
  ...REORGANISE,
  ...UNITS,
  ...WEBHOOKS,
};
