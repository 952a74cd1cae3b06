// Every text of the console, as [English, Norwegian bokmål].

import { ACCESS } from "./access.js";
import { ACTIVITY } from "./activity.js";
import { CHANGES } from "./changes.js";
import { FILES } from "./files.js";
import { GENERAL } from "./general.js";
import { UNITS } from "./units.js";

export const MESSAGES = { ...ACCESS, ...ACTIVITY, ...CHANGES, ...FILES, ...GENERAL, ...UNITS };
