// What a release is asked when it is recorded. The recording keeps each request beside its answer,
// so this list can grow for a later release and leave the earlier recordings as they are.

import { OPERATOR } from "../../../bench/lib/server.js";
import { recordCommands } from "./requests/commands.js";
import { recordEvents } from "./requests/events.js";
import { recordMutations } from "./requests/mutations.js";
import { recordQueries } from "./requests/queries.js";
import { recordFileRoutes, recordOtherRoutes } from "./requests/routes.js";
import { recordSqlReads, recordSqlWrites } from "./requests/sql.js";
import { recordYear } from "./requests/year.js";
import { GRANTS } from "./seed.js";

const SUBJECTS = [OPERATOR, ...GRANTS.map(([subject]) => subject), "stranger"];

/**
 * `year` is from `seedYear`. `record(name, request)` sends a request, keeps it with its answer, and gives
 * the answer.
 */
export async function recordRequests({ database }, year, record) {
  await recordSqlReads(record, database);
  const query = '{ organization(slug: "fjell") { id cursor } }';
  const { organization } = (await record("the organization", { as: OPERATOR, query })).body.data;

  const recordAs = (as) => (name, request) => record(`${as}: ${name}`, { as, ...request });
  for (const step of [recordQueries, recordEvents, recordFileRoutes]) {
    for (const subject of SUBJECTS) await step(recordAs(subject), organization, subject);
  }

  // From here on, requests change the database. Their answers must hold no time and no new id.
  await recordYear(record, year);
  await recordCommands(record);
  for (const subject of SUBJECTS) await recordMutations(recordAs(subject), organization, subject);
  await recordSqlWrites(record, database);
  await recordOtherRoutes(record);
}
