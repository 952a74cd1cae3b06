// Every text of the console, as [English, Norwegian bokmål].

import { ACTIVITY } from "./activity.js";
import { CHANGES } from "./changes.js";
import { FILES } from "./files.js";
import { GENERAL } from "./general.js";
import { UNITS } from "./units.js";

export const MESSAGES = { ...ACTIVITY, ...CHANGES, ...FILES, ...GENERAL, ...UNITS };
