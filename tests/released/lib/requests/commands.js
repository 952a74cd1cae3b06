// The commands: their exit statuses, and the output that a program may read.

import { BAD_ROWS, NEW_CHAPTER } from "./routes.js";

const YEAR = "--from 2025-01-01 --to 2025-12-31";
const ACTIVITIES =
  "id;nodekode;aktivitet;dato;antall\n1;0301;tur;24.06.2025;2\n2;4601;kurs;01.07.2025;\n";

export async function recordCommands(record) {
  const run = (line, options) =>
    record(`orgtree ${line}`, { command: line.split(" "), ...options });
  const json = { output: "json" };

  await run("migrate", { output: "ignored" });
  await run("token --subject admin --ttl 5m", { output: "ignored" });
  await run("tree --org fjell");
  await run("tree --org kyst", { urlVariable: "DATABASE_URL" });
  await run("tree --org nobody");
  await run("tree");
  await run("export --org fjell");
  await run("export --org fjell --format json", json);
  await run(`report --org fjell ${YEAR}`);
  await run(`report --org fjell ${YEAR} --format csv --delimiter ;`);
  await run(`report --org fjell ${YEAR} --format json --as-of 1 --subtree R2`, json);
  await run(`report --org fjell ${YEAR} --as-of 2000-01-01`);
  await run("report --org fjell --from 2025-02-01 --to 2025-01-01");

  await run("export --org fjell -o today.xlsx");
  await run("import today.xlsx --org fjell --dry-run --json", json);
  for (const format of ["csv", "xlsx", "json"]) {
    await run(`import export.${format} --org fjell --missing archive --json`, json);
    await run(`import export.${format} --org copy-${format} --create --json`, json);
    await run(`tree --org copy-${format}`);
  }
  await run("import - --org fjell --json", { input: BAD_ROWS, ...json });
  await run("import - --org fjell --dry-run", { input: NEW_CHAPTER, output: "ignored" });
  await run("import - --org copy-csv --missing archive --json", { input: NEW_CHAPTER, ...json });
  await run("import - --org nobody", { input: NEW_CHAPTER });
  await run("activities import - --org fjell --source sheet --json", {
    input: ACTIVITIES,
    ...json,
  });
  await run("activities import - --org kyst --source sheet --json", { input: ACTIVITIES, ...json });
  await run(`report --org fjell ${YEAR} --format csv`);

  await run("check", { output: "codes" });
  await run("check --org kyst --repair", { output: "codes" });
}
