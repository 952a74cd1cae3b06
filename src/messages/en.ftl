# English. There is one entry for each variant of `Message`, with the same variables in every language.
# OPTION("name", value, ...) spells an option as the command line or as HTTP takes it.

## Parts of other messages

verbatim = { $text }
quoted = "{ $text }"
alternatives = { $others } or { $last }
list-and-more =
    { $more ->
        [0] { $named }
       *[other] { $named } and { $more } more
    }

## Rights

role =
    { $role ->
        [org_admin] ORG_ADMIN
        [integration] INTEGRATION
        [coordinator] COORDINATOR
        [peer_mentor] PEER_MENTOR
       *[other] { $role }
    }
action =
    { $permission ->
        [read] read nodes
        [read_history] read events and the past
        [update] change nodes
        [create_child] add nodes
        [move] move nodes
        [delete] delete nodes
        [manage_access] manage grants
        [read_activity] read activity
        [record_activity] record activity
        [report] read the report
        [export] export nodes
       *[other] { $permission }
    }
denied = You may not { $action }. Ask for a grant as { $roles }.
denied-on-node = You may not { $action } in { $node }. Ask for a grant as { $roles } there.
denied-on-hidden-node = You may not { $action } there. Ask for a grant as { $roles }.
denied-on-organization = This takes a grant as { $roles } on the whole organization. Ask for one.
denied-at-root = Changing the root takes a grant as { $roles } on the whole organization. Give a parent.
denied-at-scope-root = { $node } is the top of your scope. Ask someone who is { $roles } above it to move or delete it.
denied-outside-scope = Your grant is for a part of the tree. Give a { OPTION("subtree") } inside it.
denied-before-history = This report is on revision { $revision }, and your grant does not show the tree that far back. Ask an admin of the whole organization.
denied-to-keys = An API key may not { $action }, whatever its role. Sign in as a person to do that.
denied-affiliates = Only an admin of the whole organization, or one whose own grant there covers affiliates, may give access to affiliates. Leave them out, or ask one.
operators-only = Only an operator may create an organization.
no-grant = You have no grant in an organization with that id. Check it, or ask for one.
subject-blank = The subject is blank. Give the `sub` of the user's tokens.
subject-unlikely = The subject { $subject } has a space at one end or an invisible character, so it probably matches nobody. If it is not exactly the `sub` of the user's tokens, revoke this grant and give it again.
subject-reserved = That subject is of the kind that the server makes for API keys and erased users. Use a person's own.
last-admin = This is the last grant as ORG_ADMIN on the whole organization that does not expire, and someone must be left to manage it. Give someone else that grant first, or ask an operator.
expiry-passed = That time has passed. Give an expiry in the future.
expiry-too-late = That expiry is too far ahead. Leave it out for access that does not end.
invitation-too-long = An invitation may last { $days } days at most. Give an earlier expiry.
invitation-invalid = This invitation does not work: it has been used or revoked, has expired, or was not copied whole. Ask for a new one.
invitation-needs-person = An API key cannot accept an invitation. Sign in as the person whom it is for.
too-many-invitations = An organization may have { $limit } open invitations. Revoke some, or wait until they expire.
too-many-api-keys = An organization may have { $limit } API keys. Revoke those that are not in use.
api-key-remains = The API key { $name } was made by this user, and still works. Revoke it if she may have kept its secret.
erased-keys-invalid = Name at least one key to erase, and at most { $kib } KiB of them.

## What does not exist, or may not be seen

node-not-found = There is no node { $id } that you may see. Check the id.
node-key-not-found = There is no node { $key } that you may see. Check the id.
external-id-not-found = There is no node with the external id { $key } that you may see. Check the id.
bufdir-unit-id-not-found = There is no node with the Bufdir id { $key } that you may see. Check the id.
subtree-not-found = There is no node { $key } that you may see in this tree. Check { OPTION("subtree") }.
organization-not-found = There is no organization { $id } that you may see. Check the id.
slug-not-found = There is no organization { $slug } that you may see. Check the id.
grant-not-found = There is no grant { $id } that you may see. Check the id.
api-key-not-found = There is no API key { $id } that you may see. Check the id.
invitation-not-found = There is no open invitation { $id } that you may see. Check the id.
person-not-found = This organization knows no person with that id, or has erased her already. Check that it is the user's `id`, and not the subject.

## Values

not-an-id = { $text } is not an id. Give a UUID, such as 67e55044-10b1-426f-9247-bb680e5fe0c8.
text-too-long = { $text } has { $length } characters. Shorten it to { $limit }.
control-character = { $text } holds the control character U+{ $code }. Remove it.
field-blank = `{ $field }` is blank. Give it a value.
field-null = `{ $field }` cannot be null. Leave it out to keep its value.
out-of-range = `{ $field }` is { $number }. Give 0 to { $limit }.
not-a-slug = { $slug } is not a slug. Use 1 to 63 of a-z, 0-9 and -, starting with a letter or a digit.
slug-taken = The slug { $slug } is taken. Choose another.
not-a-locale = { $tag } is not a BCP 47 tag. Try nb, se or en-GB.
metadata-too-large = The metadata is { $bytes } bytes. Keep it to { $limit }.
metadata-too-deep = The metadata is nested more than { $limit } levels deep. Flatten it.
metadata-has-nul = The metadata holds a NUL character (U+0000). Remove it.
metadata-with-patch = Give either `metadata` or `metadataPatch`, not both.
reason-invalid = Give a reason of at most { $limit } characters, without NUL.
not-a-time-zone = { $name } is not the IANA name of a time zone. Try Europe/Oslo or UTC.
not-an-iso-date = { $text } is not a day that exists. Give one as YYYY-MM-DD.
period-reversed = { OPTION("from") } ({ $from }) is after { OPTION("to") } ({ $to }). Swap them.

## The rules of a tree

name-blank = The name is blank. Give it at least one visible character.
not-a-node-type = { $word } is not a node type. Use { $types }.
wrong-depth = { $node } has the depth { $stored }, but its parents give { $actual }. Run `orgtree check --repair`.
wrong-path = The path of { $node } does not follow its parents. Run `orgtree check --repair`.
sort-order-negative = The sort order { $sort_order } is negative. It is kept, but prefer 0 or more.
external-id-length = The external id { $id } has { $length } characters. Give 1 to { $limit }, or none.
not-a-bufdir-unit-id = { $id } is not a Bufdir unit id. Use 1 to 64 of A-Z, a-z, 0-9, dot, underscore and hyphen, starting with a letter or a digit.
second-root = { $node } would be a second root beside { $root }. Give it a parent.
parent-in-other-organization = The parent belongs to another organization. Choose one in the node's own.
own-ancestor = { $node } cannot be its own ancestor. Put it under a node outside its own subtree.
detached = The way up from { $node } does not reach the root. `orgtree check` names the node to move.
has-children =
    { $node } has { $count } { $count ->
        [one] child
       *[other] children
    } and cannot be deleted. Archive it with nodeArchive, or first move or delete what is under it.
has-activities = { $node } has activities, and a delete would lose them. Archive it with nodeArchive.
has-affiliates = Other nodes are affiliated with { $node }, so it cannot be deleted. Archive or merge it, or first have their affiliations changed.
affiliated-with-itself = { $node } cannot be affiliated with itself. Choose another node, or clear its affiliation.
affiliated-in-own-line = { $node } cannot be affiliated with { $other } while one of them is under the other. Change or clear its affiliation, or choose another place.
affiliation-in-other-organization = The node to affiliate with belongs to another organization. Choose one in the node's own.
affiliation-missing = { $node } is affiliated with a node that this organization does not have. Change or clear its affiliation.
too-deep = { $node } reaches depth { $depth } there, and the limit is { $limit } (five levels). Choose a parent higher up.
parent-not-active = { $node } is hidden from coordinators and the registry until { $ancestor } is made active.
unlogged-change = The row of { $node } is not what the event log says: it was written while the triggers were off. Run `orgtree check --repair` to log it.

## Changes

id-taken = The id { $id } is taken. Choose another, or leave it out.
external-id-taken = The external id { $id } is taken. Choose another.
external-id-taken-by = The external id { $id } is taken by { $node }. Choose another.
bufdir-unit-id-taken = The Bufdir unit id { $id } is taken. Choose another.
bufdir-unit-id-taken-by = The Bufdir unit id { $id } is taken by { $node }. Choose another.
child-listed-twice = { $id } is listed twice. List each of the { $count } children once.
not-a-child = { $id } is not one of the children. List each of the { $count } children once.
child-not-listed = { $id } is missing. List each of the { $count } children once.
new-parent-missing = Give the new parent, or null to make the node the root.
version-stale = { $node } is at version { $version }, not at { $expected }. Read it again and retry.
version-of-new-node = { $node } is new, not at version { $expected }. Read it again and retry.
revision-stale = The organization is at revision { $revision }, not at { $expected }. Read it again and retry.
too-many-nodes = An organization may have { $limit } nodes. Delete some, or have the operator raise ORGTREE_MAX_NODES.
out-of-revisions = The organization has run out of revisions.
duplicate-name = { $parent } gets more than one child named { $node }. Rename one, or check that they are not the same.
grants-deleted = Deleting { $node } also removes the grants that { $subjects } had on it. Archive it instead to keep them.
grants-moved = The grants of { $subjects } follow { $node } to its new place. Revoke those that should not.
access-lost = The move takes { $node } out of the scope of { $subjects }. Give new grants to those who still need it.
grants-stay = The grants of { $subjects } stay on { $node }, which is archived, and give no access to { $successor }. Give new grants there to those who need them.
merge-into-own-subtree = { $node } cannot be merged into itself or a node below it. Choose one outside its own subtree.
merge-with-other-affiliates = Merging { $node } would change the affiliation of nodes that you do not administer. Ask an admin of the whole organization.

## Reverting

nothing-to-revert = Revision { $revision } changed no node that you may see, and only changes to nodes can be taken back. Check the number.
revert-outside-scope = Revision { $revision } also changed what your grants do not show, and it is taken back whole or not at all. Ask an admin of the whole organization.
reverted-already = What revision { $revision } did has been taken back already. Check the number.
node-field =
    { $field ->
        [parentId] parent
        [nodeType] type
        [displayNameOverride] display name
        [externalId] external id
        [bufdirUnitId] Bufdir id
        [sortOrder] sort order
        [affiliationId] affiliation
        [name] name
        [status] status
        [metadata] metadata
       *[other] { $field }
    }
changed-since-revision = The { $field } of { $node } has been changed since revision { $revision }. Take back the later change first, or make the changes by hand.
gone-since-revision = Since revision { $revision }, { $node } has been deleted or has left the part that you administer. Have that taken back first, or make the changes by hand.
access-given-since = { $node } would be deleted, but has since got a grant, an API key or an invitation. Revoke that first, or archive the node.
former-parent-gone = The node that { $node } was under is gone, or has left the part that you administer. Have that taken back first, or make the changes by hand.
affiliation-not-restorable = { $node } was affiliated with a node that is gone, or that you may not see. Make the changes by hand, or ask an admin of the whole organization.
grants-not-restored = The grants, API keys and invitations on a deleted node do not come back with it. Give again those that are needed on { $nodes }.

## Plans

plan-not-found = There is no plan { $id } that you may see. Check the id.
plan-version-stale = The plan is at version { $version }, not at { $expected }. Read it again and retry.
plan-version-without-id = A new plan has no version. Give the `id` of the plan to replace, or leave out `expectedVersion`.
plan-applied-already = The plan has been applied already. Save a new one, or take back its revision.
plan-time-invalid = That time has passed, or is too far ahead. Give one in the future, or apply the plan now.
changed-since-plan = The { $field } of { $node } has been changed since the plan was saved. Look the plan over, and save it again.
plan-author-lost-access = Whoever saved the plan is no longer an admin here. Save it again, or apply it with your own rights.
plan-unreadable = The plan's changes cannot be read, because something else has written them. Save it again.
too-many-plans = An organization may have { $limit } plans, of { $mib } MiB in all. Delete those that are done, or make this one smaller.

## Webhooks

webhook-not-found = There is no webhook { $id } that you may see. Check the id.
webhook-url-malformed = That is not a web address. Give one that starts with https://, without spaces, of at most { $limit } characters.
webhook-url-with-extras = A webhook's address cannot hold a user name, a password or a #. Leave that out: the receiver knows orgtree by its signature.
webhook-url-bad-name = { $host } cannot be the name of a server. Look for a typing error, such as a comma or two dots in a row.
webhook-url-needs-https = A webhook's address must start with https://. Plain http is only for the networks that the operator has listed in ORGTREE_WEBHOOK_ALLOW.
webhook-url-not-public = { $host } is not a public address. Give one that is, or ask the operator to list its network in ORGTREE_WEBHOOK_ALLOW.
webhook-kinds-empty = The webhook would never get an event. Name at least one kind, or leave out `kinds` for all.
webhook-needs-lasting-grant = Your grant expires, and a webhook would go on sending after that. Ask an admin whose grant does not expire to set its address.
webhook-remains = The webhook to { $origin } was made by this user, and still gets every change that it selects. Delete it if she controls that address, or else give it a new secret.
too-many-webhooks = An organization may have { $limit } webhooks. Delete those that are not in use.
too-many-rotations = The secret has been replaced { $limit } times in the last 24 hours, and all of those still sign. Wait, or make a new webhook from this one's cursor.
too-many-webhook-tests = { $limit } test messages are on their way already. Wait for their answers.

## Activities

activity-repeated = The id { $id } is also at { $index }, with other values. Keep one, or give each its own id.
activity-id-taken = The id { $id } is taken in this source. Choose another.
activity-node-ambiguous = { $key } is the id of { $node } and the Bufdir id of { $unit }. Read the column as node_external_id or as bufdir_unit_id, with { OPTION("column") }.
activity-node-name-ambiguous = Several nodes are called { $name }. Give the rows a column with the ids of their nodes.
original-node-id = { $id }, the id of { $node }, after { $cause }
activity-node-damaged = { $key } looks like { $other }. Get the file again from its source, and keep the column as text.
activity-node-may-be-damaged = { $key } means { $matched }, but may be { $other }. If so, get the file again from its source, and keep the column as text. If the id is right, give { OPTION("force") }.
activity-without-node = The row names no node. Give its id, external id or Bufdir id.
activities-without-ids = No column is known as the external_id, so the rows would count again in the next import. Name it with { OPTION("column", "external_id", "HEADER") }, or let the file replace a period with { OPTION("replace-from", "DATE") } and { OPTION("replace-to", "DATE") }.
replaced-period-invalid = Give both { OPTION("replace-from") } and { OPTION("replace-to") }, with the earlier day first.
outside-replaced-period = { $date } is outside the period that the file replaces, { $from } to { $to }. Correct the date, or change { OPTION("replace-from") } or { OPTION("replace-to") }.
numbers-ignored = The column { $header } holds numbers, and is ignored. If they are the count, participants or minutes, give { OPTION("column", "FIELD", "HEADER") }.
activity-on-archived-node = { $node } is archived, or lies under a node that is. Check that the activity belongs there.
date-long-ago = { $date } is before { $year }. Check the year.
date-far-ahead = { $date } is more than a year ahead. Check the year.

## Closed periods

date-in-closed-period = { $date } is in the closed period { $from } to { $to }. Check the date, or ask an admin of the whole organization to reopen the period.
activity-in-closed-period = The activity { $id } of { $date } is in the closed period { $from } to { $to }, and cannot be changed or deleted. Ask an admin of the whole organization to reopen the period.
period-overlaps = The period { $from } to { $to } is closed already, and closed periods do not overlap. Reopen it, or choose other days.
period-not-over = The period lasts until { $to }, and nothing more can be recorded in it. Reopen it if that was not meant.
period-not-found = There is no closed period { $id } that you may see. Check the id.
period-never-closed = There is no such closing of { $from } to { $to }. Give the first and the last day of a period that has been closed.
period-reopened-already = This closing of { $from } to { $to } has been reopened already. If the period has been closed again, reopen that closing.
reopen-without-reason = Say why the period is reopened. The reason is kept with the closing.
too-many-closings = An organization may close periods { $limit } times, and this one has.
closed-with-as-of = A closed report is on the tree that it was closed on. Leave out { OPTION("as-of") }.

## Cursors and the past

cursor-malformed = The cursor is malformed. Pass on one that this field gave, unchanged.
cursor-of-other-organization = The cursor belongs to another organization. Use one from this one.
cursor-stale = The cursor's node has gone or moved. Start again from the first page.
resync = { $cause }. Read the tree and its cursor again, and go on from there.
cursor-of-other-rights = The cursor was given under other rights than you have now
grants-changed = Your grants have changed what you may see
backup-restored = The database no longer has this history: a backup was restored
revision-not-found = There is no revision { $number }. Give 0 to { $latest }.
before-organization = The organization did not exist then. Give a later { OPTION("as-of") }.

## Reading a file

file-too-large = The file holds more than { $mib } MiB. Split it, or have the operator raise ORGTREE_MAX_IMPORT_MB.
file-empty = The file has no rows of data. Check that it is the right file and sheet.
file-binary = The file is neither text nor a workbook. Give CSV, TSV, XLSX, XLS, ODS or JSON.
file-is-markup = The file is a web page or XML, whatever its name. Open it in a spreadsheet program, and save it as .xlsx.
file-in-form = Send the file itself as the body, not in a form.
too-many-rows = The file has more than { $limit } rows. Split it.
too-many-cells = The file has more than { $columns } columns or { $cells } cells. Remove the columns that are not needed.
encoding-broken = The text is { $encoding }, but not here: it is cut short or mixes encodings. Save the file again as UTF-8.
encoding-unknown = The text is not UTF-8, and its encoding cannot be told. Save it as UTF-8, or name the encoding, as in { OPTION("encoding", $guess) }.
line-too-long = The line is longer than 4 MiB. Check that this is a table, with line ends.
delimiter =
    { $character ->
        [tab] tabs
        [semicolon] semicolons
        [comma] commas
       *[other] "{ $character }"
    }
delimiter-ambiguous = Both { $first } and { $second } may separate the cells. Give { OPTION("delimiter") }.
quote-not-closed = A quote is opened and never closed. Close it, or get the whole file.
row-too-wide = Column { $column } holds { $text }, but the file has { $width } columns. Put quotes round cells that hold { $delimiter }.
row-cut-off = The file ends in the middle of a row, after { $cells } of { $width } cells. Get the whole file, or finish the row.
json-invalid = The JSON is not valid: { $cause }. Correct it there.
json-cut-off = The JSON is not valid: { $cause }. Get the whole file.
json-too-deep = The nodes are nested far deeper than a tree's five levels. Flatten them.
json-not-a-row = { $text } is not a row. Give an object with a key for each column.
json-value-invalid = The value of { $key } is not valid: { $cause }.
json-too-many-keys = The rows have more than { $limit } keys. Use the same in each.
json-key-not-found = { OPTION("rows") } names the key { $key }, which is not there. The keys there are: { $keys }.
workbook-has-password = The workbook has a password. Save it without one.
workbook-damaged = The file is not a whole workbook ({ $cause }). Save it again as .xlsx or as CSV.
workbook-overflow = The data does not fit in a workbook: { $cause } Use CSV or JSON.
sheet-not-found = There is no sheet { $name }. Give { OPTION("sheet") } one of { $sheets }.
sheet-ambiguous = The workbook has the sheets { $sheets }. Choose one with { OPTION("sheet") }.
formula-failed = The formula under { $header } gives { $error }. Correct it.

## Notes on how a file was read

note-encoding = The text is read as { $encoding }.
note-delimiter = Cells are separated by { $delimiter }.
note-json = The file is JSON.
note-sheet = The sheet { $name } is read.
note-sheets = Sheets read as one: { $count }.
note-sheet-start = { $name } starts on line { $line }.
note-sheets-left-out = Sheets left out: { $sheets }.
note-header-line = The header is on line { $line }; what is above it is left out.
note-skipped =
    Lines left out: { $lines }{ $more ->
        [0] { "" }
       *[other] { " " }and { $more } more
    }, beginning with { $first }.
note-day-first = Dates have the day first, as { $date } shows.
note-month-first = Dates have the month first, as { $date } shows.
note-flat = No column names a parent, so existing nodes stay where they are.
note-parents = Each row names its parent.
note-nested = Nodes are nested in their parents.
note-path-of-ids = Each row has a path of ids.
note-path-of-names = Each row has a path of names.
note-levels = Each level has a column.
note-prefixes = Each id begins with its parent's.
note-outline = Each row stands below its parent, at a deeper level.
note-repeated-rows = Rows that repeat an earlier node: { $count }.

## Columns and cells

in-column = Column { $header }: { $problem }
in-cell = Column { $header } holds { $text }: { $problem }
column-chosen-twice = { OPTION("column") } names { $field } twice. Keep one.
column-ambiguous = Both { $first } and { $second } may be the { $field }. Choose with { OPTION("column", $field, "HEADER") }, or with the column's number.
column-missing = No column is known as the { $field }. The headers found are { $headers }. Name it with { OPTION("column", $field, "HEADER") }, or by its number with { OPTION("no-header") }.
header-not-found = There is no column { $header }. Give one of { $headers }.
header-repeated = Several columns are called { $header }. Give the column's number.
not-an-integer = { $text } is not a whole number. Write one, such as 1200 or 1 200.
integer-ambiguous = { $text } may have decimals or thousands. Write it with no dot or comma.
integer-too-large = { $text } is too large. Check the value.
not-a-date = { $text } is not a date. Write it as 2026-12-31 or 31.12.2026.
date-does-not-exist = { $text } is not a day that exists. Correct it.
year-too-short = { $text } has no full year. Write one, or give { OPTION("date-order", "dmy") } or mdy.
date-orders-mixed = { $month_first } has the month first, but { $day_first } the day. Write all alike.
date-order-unknown = Day and month cannot be told apart in { $date }. Give { OPTION("date-order", "dmy") } or mdy, or write the dates as YYYY-MM-DD.
not-a-status = { $word } is not a status. Use active, inactive or archived, or aktiv, inaktiv or arkivert.
unknown-type-word = { $word } is not a node type. Give { OPTION("value", $choice, "TYPE") } with one of { $types }, or ignore the column with { OPTION("column", "node_type", "") }.
unknown-status-word = { $word } is not a status. Give { OPTION("value", $choice, "STATUS") } with one of active, inactive, archived, or ignore the column with { OPTION("column", "status", "") }.
metadata-not-json = { $text } is not JSON ({ $cause }). Correct it, or read the column as text with { OPTION("column", "metadata.KEY", "HEADER") }.

## Importing a tree

two-shapes = The options describe the tree in two ways. Give only one of { OPTION("levels") }, { OPTION("indent") }, { OPTION("prefix-lengths") }, a path and a parent column.
levels-with-name = The last of { OPTION("levels") } is the name. Leave out { OPTION("column", "name") }.
level-ids-uneven = { OPTION("level-ids") } needs one column for each of { OPTION("levels") }. Leave a place empty for a level without ids, as in Fylkesnr,,Lagsnr.
level-id-missing = The row has an id in none of { OPTION("level-ids") }. Give it one, or leave the line out with { OPTION("skip") }.
readings-close = The file can be read in two ways, and neither is clearly right. Instead of { OPTION("auto") }, give the options of the one that is: { $first }; or: { $second }
reading-unsure = Too little in the file shows what its tree is. If the best guess is right, give its options instead of { OPTION("auto") }: { $options }
other-reading = The data suggests another tree, with { $by_depth } nodes by depth. If that is right, give: { $options }
no-options = no options
no-levels-found = No column was found to give the rows levels, so new nodes go directly under the root. If an ignored column does, name it with { OPTION("column") } or { OPTION("levels") }.
file-has-too-many-nodes = The file has more than { $limit } nodes. Split it, or have the operator raise ORGTREE_MAX_NODES.
path-invalid = The path { $path } has an empty part or far too many. Give one for each level, with { $separator } between.
not-a-distinguished-name = { $text } is not a distinguished name. Write it as OU=Troms,OU=Nord,DC=example, with a backslash before a comma in a name.
domain-left-out = The row names only a domain, and is left out.
paths-disagree = No row has the path { $path }: line { $line } gives { $id } another. Make them agree.
level-empty = Level { $level } is empty, so { $name } goes one level up. If that is wrong, fill it in, or give { OPTION("fill-down") } to take it from the row above.
id-repeated = The id { $id } is also on line { $line }, with other values. Remove one row, or give each its own id.
name-repeated = { $name } is also on line { $line }, with other values. Remove one row, or give each its own id.
two-parents = { $first } and { $second } are two parents. Empty one of the cells.
parent-ambiguous = Several rows could be the parent { $name }. Use a parent column with ids.
parent-unknown = The parent { $parent } of { $name } is neither in the file nor in your part of the tree. Add its row, or correct the id.
affiliation-unknown = { $name } is affiliated with { $other }, which is neither in the file nor in your part of the tree. Add its row, or correct the cell.
affiliation-ambiguous = Several nodes are called { $name }. Give the affiliations by their ids, in the column affiliation_external_id.
second-root-in-file =
    { $problem } { $count ->
        [one] Or put it under the root with { OPTION("root", "NAME") }.
       *[other] Or put all { $count } top rows under one root with { OPTION("root", "NAME") }.
    }
wrong-depth-in-file = The depth is { $stated }, but the parents give { $actual }, with the root at 0. Correct or empty the cell, or ignore the column with { OPTION("column", "depth", "") }.
several-nodes-match = Several nodes there are called { $name }. Give the row the `id` or the external id of the one it means.
several-rows-match = This row and line { $line } could both be the existing { $name }. Give the row the `id` or the external id of the one it means.
metadata-not-an-object = The node's metadata is not an object, so it has no keys. Clear it first.
ids-derived = Ids in the file are in use elsewhere, so these nodes have ids of their own here.
similar-names = { $first } and { $second } become two nodes. Spell them alike if they are one.
rows-merged = { $name } is also on line { $line }, and becomes one node although the rows differ under { $header }. Such rows: { $count }. If they are different units, give them ids with { OPTION("column", "external_id", "HEADER") }.
row-may-be-sum = { $name } becomes a node, but has the sum of other rows under { $header }. If it is a total, leave it out with { OPTION("skip", $line) }.
list-left-out = The nested list { $name } is left out. If it holds nodes, give { OPTION("children", $key) }.
decimal-ids = Every id ends in .0, as { $id } does, and is kept so. If they are whole numbers, save them as text.
id-damage =
    { $damage ->
        [leading_zeros] a spreadsheet has dropped its leading zeros
        [rounded] a spreadsheet's number format has rounded it, or put it in scientific notation
        [date] a spreadsheet has turned it into a date
       *[other] a spreadsheet has taken it for a number
    }
id-damaged = { $id } looks like the stored id { $stored }, which the file lacks, after { $cause }. Get the file again from its source, and keep the column as text. If the id is right, give { OPTION("force") }.
id-looks-damaged = { $id } looks like an id that a spreadsheet's number format has turned into a date or into scientific notation. If so, get the file again from its source, and keep the column as text.
stored-id-looks-damaged = { $id } is a new id, but the stored { $stored } looks like what a spreadsheet makes of it. If they are one unit, correct the stored id first.
may-be-renamed = { $name } becomes a new node, but has the same rows below it as { $old }. If it is renamed, give { OPTION("detect-renames") } or { OPTION("auto") }, so that it keeps its id and grants.
most-archived = The file lacks { $archived } of the { $active } active nodes, more than half, and { OPTION("missing", "archive") } archives them. Check that it is the whole tree.
bufdir-unit-ids-cleared = Empty cells take the Bufdir id from { $count } of the nodes, first from { $first }. Their activity then counts for the nearest reporting unit above, if there is one. To keep the ids, ignore the column with { OPTION("column", "bufdir_unit_id", "") }.

## Options

option-unknown = There is no option { $name }. Use { $known }.
option-missing = { OPTION($option) } is required. Give it.
option-repeated = { OPTION($option) } is given more than once. Keep one.
option-invalid = { OPTION($option) } is not valid. { $reason }
not-a-choice = { $text } is not one of the choices. Use one of { $choices }.
not-a-node-field = { $text } is not a field. Use one of { $fields }, or metadata.KEY.
not-a-column-choice = Write it as FIELD=HEADER.
not-an-encoding = Use a name such as utf-8, utf-16le, windows-1252 or macintosh.
not-a-delimiter = Use one character, such as ; or , or the word tab.
not-a-separator = Give at least one character.
not-a-skip = Give sums, tags, notes, or the number of a line.
not-a-length = Give lengths from 1 to 255, such as 2,4,6.
not-a-word-choice = Write it as FIELD:WORD=VALUE, such as node_type:Fylkeslag=region.
not-a-revision = { $text } is not a revision. Give its number.
not-a-point-in-time = Give a time such as 2026-12-31T23:00:00Z, a day such as 2026-12-31, or a revision.

## Tokens

token-missing = Send a token, as `Authorization: Bearer TOKEN`.
token-malformed = The token is not a signed JWT with the claims `sub` and `exp`. Get a new one.
token-untrusted = The token is not signed with a key that this server trusts. It may be from another server or an earlier demo. Get a new one.
token-expired = The token has expired. Get a new one.
token-not-yet-valid = The token is not valid yet. Check the clocks.
token-of-other-issuer = The token is from another issuer, { $given }. Get one from { $expected }.
token-for-other-audience = The token is for another audience: its `{ $claim }` is { $given }. Ask for one for this server.
token-lacks-claim = The token lacks the claim `{ $claim }`. Get one that has it.
token-subject-invalid = The token's `{ $claim }` must be 1 to 255 printable characters.
provider-unavailable = The identity provider cannot be reached. Try again shortly.
api-key-invalid = The API key is unknown, revoked or expired. Ask an admin for a new one.
invitation-as-token = That is an invitation's secret, not a token. Sign in, and open its link or give it to `invitationAccept`.
secret-in-url = The URL holds the secret of a key or an invitation, and proxies may log it. Send it by POST, and replace the secret.

## GraphQL requests

request-not-an-object = The request must be one JSON object with a `query`.
request-invalid = The request is not valid: { $cause }.
query-missing = The request needs a `query`, or the hash of one in `extensions.persistedQuery` with `version` 1.
persisted-query-hash-wrong = `sha256Hash` is not the hash of the query. Send { $hash }.
parameter-not-an-object = `{ $name }` must be a JSON object.
parameter-not-json = A parameter is not JSON: { $cause }.
operation-ambiguous = The document has several operations. Name one in `operationName`.
operation-not-found = The document has no operation with the name in `operationName`.
variables-invalid = The variables cannot be read: { $cause }.
number-out-of-range = The number { $literal } is too large. Send it as a string.
value-mismatch = { $path } must be { $expected }, but is { $given }.
value-kind =
    { $kind ->
        [Int] a whole number of 32 bits
        [String] a string
        [Boolean] true or false
        [ID] an id
        [DateTime] an RFC 3339 time, such as 2026-01-31T12:00:00Z
        [Date] a day, such as 2026-01-31
        [list] a list
        [object] an object
       *[other] { $kind }
    }
value-of-enum = one of { $values }
input-field-unknown = { $path } has no field { $name }. It has { $fields }.
input-field-missing = { $path } is required. Give it.
input-not-one-of = { $path } must have exactly one of { $fields }.
exactly-one-argument = Give exactly one of the arguments { $names }.
condition-not-boolean = `if` must be true or false.
levels-negative = `levels` is negative. Give 0 or more.

## Limits

request-too-large = The request is larger than { $mib } MiB. Split it.
query-too-long = The query is longer than { $kib } KiB. Send data as variables.
query-too-nested = The query is nested more than { $limit } deep. Flatten it.
query-too-deep = The query is more than { $limit } levels deep. Split it.
too-many-selections = The query has more than { $limit } selections once its fragments are expanded. Split it.
arguments-too-large = The arguments are too large with the variables filled in. Split the request.
nested-arguments-too-large = The arguments of `{ $field }` take more than 2 KiB. Shorten them.
too-many-variables = The variables hold more than { $limit } values. Send them in several requests.
variables-too-deep = The variables are nested 128 levels deep or more. Flatten them.
list-too-long = The list has { $length } entries. Send at most { $limit } at a time, or import a file.
too-many-values = The response has more than { $limit } values. Select less, or page through the lists.
response-too-large = The response is larger than { $mib } MiB. Select less, or page through the lists.
too-much-work = The request takes more work than one response is allowed. Select less, or page through the lists.
rate-limited = You may send { $rate } requests a second. Wait a second, and slow down.
too-many-operations = A connection may run { $limit } operations. Complete one, or open another.

## HTTP and WebSocket

body-too-slow = The request's body came too slowly. Send it again.
body-cut-off = The request's body was cut off. Send it again.
mutation-needs-post = Send a mutation by POST.
content-type-not-json = Send the request as `Content-Type: application/json`, in UTF-8.
not-acceptable = Accept application/graphql-response+json or application/json.
subscription-needs-stream = Subscribe over WebSocket, or with `Accept: text/event-stream`.
socket-protocol-missing = Ask for the subprotocol graphql-transport-ws, or the older graphql-ws.
socket-message-not-an-object = A message must be a JSON object with a `type`.
socket-message-type = A client may not send a message of that `type`.
socket-message-id = The message needs an `id` of 1 to { $limit } bytes.
socket-message-broken = The message is broken or larger than { $mib } MiB.
socket-authorization-invalid = `Authorization` must be one string.
socket-idle = The connection was idle.
socket-token-unchecked = The token cannot be checked now. Try again shortly.

## Failures of the server

server-stopping = The server is stopping. Connect again.
server-busy-with-files = The server is busy with other files. Try again.
database-unavailable = The database is unavailable or busy. Try again shortly.
database-read-only = The database is read-only, as a standby is. Nothing was stored. Try again after a failover, or use a server that can write.
database-denied = The server's role in the database is read-only, or lacks permission on a table. Nothing was stored. The server's operator finds the table in the log.
database-pooler = A connection pooler in front of the database loses prepared statements, as PgBouncer before 1.21 does in transaction mode. The server's operator must use its session mode.
database-encoding = A text has a character that the database's encoding lacks. Leave it out, or ask the server's operator to move to a UTF-8 database.
write-conflict = The change kept colliding with other writers. Try again.
internal = The server failed. Its operator finds the cause in the log under { $id }.
