# Norwegian bokmål. There is one entry for each variant of `Message`, with the same variables in every language.
# OPTION("name", value, ...) spells an option as the command line or as HTTP takes it.

## Parts of other messages

verbatim = { $text }
quoted = «{ $text }»
alternatives = { $others } eller { $last }
list-and-more =
    { $more ->
        [0] { $named }
       *[other] { $named } og { $more } til
    }

## Rights

role =
    { $role ->
        [org_admin] administrator
        [integration] integrasjon
        [coordinator] koordinator
        [peer_mentor] likeperson
       *[other] { $role }
    }
action =
    { $permission ->
        [read] se enheter
        [read_history] se hendelser og historikk
        [update] endre enheter
        [create_child] legge til enheter
        [move] flytte enheter
        [delete] slette enheter
        [manage_access] styre tilganger
        [read_activity] se aktivitet
        [record_activity] registrere aktivitet
        [report] se rapporten
        [export] eksportere enheter
       *[other] { $permission }
    }
denied = Du kan ikke { $action }. Be om tilgang som { $roles }.
denied-on-node = Du kan ikke { $action } i { $node }. Be om tilgang som { $roles } der.
denied-on-hidden-node = Du kan ikke { $action } der. Be om tilgang som { $roles }.
denied-on-organization = Dette krever tilgang som { $roles } til hele organisasjonen. Be om slik tilgang.
denied-at-root = Å endre den øverste enheten krever tilgang som { $roles } til hele organisasjonen. Oppgi en overordnet enhet.
denied-at-scope-root = { $node } er øverst i området ditt. Be en som er { $roles } høyere opp, om å flytte eller slette den.
denied-outside-scope = Tilgangen din gjelder bare en del av treet. Velg en gren i den delen med { OPTION("subtree") }.
denied-before-history = Rapporten gjelder revisjon { $revision }, og tilgangen din viser ikke treet så langt tilbake. Spør en administrator for hele organisasjonen.
denied-to-keys = En API-nøkkel kan ikke { $action }, uansett rolle. Logg inn som en person for å gjøre det.
denied-affiliates = Bare en administrator for hele organisasjonen, eller en som selv har tilgang til de tilknyttede enhetene der, kan gi tilgang til dem. Utelat dem, eller spør en som kan.
operators-only = Bare en driftsansvarlig kan opprette en organisasjon.
no-grant = Du har ikke tilgang til noen organisasjon med den id-en. Kontroller id-en, eller be om tilgang.
subject-blank = Bruker-id-en er tom. Oppgi `sub` fra brukerens token.
subject-unlikely = Subjektet { $subject } har et mellomrom i en ende eller et usynlig tegn, og passer trolig ikke til noen. Er det ikke nøyaktig `sub` i brukerens token, fjerner du tilgangen og gir den på nytt.
subject-reserved = Den bruker-id-en er av typen som serveren lager for API-nøkler og slettede brukere. Bruk id-en til en person.
last-admin = Dette er den siste tilgangen som ORG_ADMIN i hele organisasjonen som ikke utløper, og noen må være igjen til å administrere den. Gi noen andre denne tilgangen først, eller spør en operatør.
expiry-passed = Det tidspunktet er passert. Oppgi et utløp fram i tid.
expiry-too-late = Det utløpet er for langt fram i tid. Utelat det for en tilgang som ikke utløper.
invitation-too-long = En invitasjon kan vare i høyst { $days } dager. Oppgi et tidligere utløp.
invitation-invalid = Denne invitasjonen virker ikke: Den er brukt, trukket tilbake eller utløpt, eller hele lenken ble ikke kopiert. Be om en ny.
invitation-needs-person = En API-nøkkel kan ikke godta en invitasjon. Logg inn som personen den er til.
too-many-invitations = En organisasjon kan ha { $limit } åpne invitasjoner. Trekk tilbake noen, eller vent til de utløper.
too-many-api-keys = En organisasjon kan ha { $limit } API-nøkler. Trekk tilbake dem som ikke er i bruk.
api-key-remains = API-nøkkelen { $name } ble laget av denne brukeren, og virker fortsatt. Trekk den tilbake hvis brukeren kan ha beholdt den.
erased-keys-invalid = Oppgi minst én nøkkel som skal slettes, og høyst { $kib } KiB til sammen.

## What does not exist, or may not be seen

node-not-found = Det finnes ingen enhet { $id } som du har tilgang til. Kontroller id-en.
node-key-not-found = Det finnes ingen enhet { $key } som du har tilgang til. Kontroller id-en.
external-id-not-found = Det finnes ingen enhet med ekstern id { $key } som du har tilgang til. Kontroller id-en.
bufdir-unit-id-not-found = Det finnes ingen enhet med Bufdir-id { $key } som du har tilgang til. Kontroller id-en.
subtree-not-found = Det finnes ingen enhet { $key } som du har tilgang til i dette treet. Kontroller { OPTION("subtree") }.
organization-not-found = Det finnes ingen organisasjon { $id } som du har tilgang til. Kontroller id-en.
slug-not-found = Det finnes ingen organisasjon { $slug } som du har tilgang til. Kontroller kortnavnet.
grant-not-found = Det finnes ingen tilgang { $id } som du kan se. Kontroller id-en.
api-key-not-found = Det finnes ingen API-nøkkel { $id } som du kan se. Kontroller id-en.
invitation-not-found = Det finnes ingen åpen invitasjon { $id } som du kan se. Kontroller id-en.
person-not-found = Organisasjonen kjenner ingen person med den id-en, eller har allerede slettet personen. Kontroller at det er brukerens `id`, og ikke `subject`.

## Values

not-an-id = { $text } er ikke en id. Oppgi en UUID, for eksempel 67e55044-10b1-426f-9247-bb680e5fe0c8.
text-too-long = { $text } har { $length } tegn. Kort det ned til { $limit }.
control-character = { $text } inneholder kontrolltegnet U+{ $code }. Fjern det.
field-blank = `{ $field }` er tom. Oppgi en verdi.
field-null = `{ $field }` kan ikke være null. Utelat feltet for å beholde verdien.
out-of-range = `{ $field }` er { $number }. Oppgi 0 til { $limit }.
not-a-slug = { $slug } er ikke et gyldig kortnavn. Bruk 1 til 63 av tegnene a–z, 0–9 og bindestrek, og begynn med en bokstav eller et siffer.
slug-taken = Kortnavnet { $slug } er i bruk. Velg et annet.
not-a-locale = { $tag } er ikke en språkkode etter BCP 47. Prøv nb, se eller en-GB.
metadata-too-large = Metadataene er på { $bytes } byte. Grensen er { $limit }, så kort dem ned.
metadata-too-deep = Metadataene er nøstet i mer enn { $limit } nivåer. Bruk færre.
metadata-has-nul = Metadataene inneholder et NUL-tegn (U+0000). Fjern det.
metadata-with-patch = Oppgi enten `metadata` eller `metadataPatch`, ikke begge.
reason-invalid = Oppgi en begrunnelse på høyst { $limit } tegn, uten NUL.
not-a-time-zone = { $name } er ikke IANA-navnet på en tidssone. Prøv Europe/Oslo eller UTC.
not-an-iso-date = { $text } er ikke en dato som finnes. Skriv den som ÅÅÅÅ-MM-DD.
period-reversed = { OPTION("from") } ({ $from }) er etter { OPTION("to") } ({ $to }). Bytt dem om.

## The rules of a tree

name-blank = Navnet er tomt. Skriv minst ett synlig tegn.
not-a-node-type = { $word } er ikke en enhetstype. Bruk { $types }.
wrong-depth = { $node } har dybde { $stored }, men enhetene over gir { $actual }. Kjør `orgtree check --repair`.
wrong-path = Stien til { $node } stemmer ikke med enhetene over. Kjør `orgtree check --repair`.
sort-order-negative = Sorteringen { $sort_order } er negativ. Den lagres, men bruk helst 0 eller mer.
external-id-length = Den eksterne id-en { $id } har { $length } tegn. Bruk 1 til { $limit } tegn, eller ingen id.
not-a-bufdir-unit-id = { $id } er ikke en Bufdir-id. Bruk 1 til 64 av tegnene A–Z, a–z, 0–9, punktum, understrek og bindestrek, og begynn med en bokstav eller et siffer.
second-root = { $node } kan ikke stå øverst ved siden av { $root }. Gi den en overordnet enhet.
parent-in-other-organization = Den overordnede enheten hører til en annen organisasjon. Velg en i samme organisasjon.
own-ancestor = { $node } kan ikke ligge under seg selv. Velg en overordnet enhet utenfor dens egen gren.
detached = Enhetene over { $node } når ikke opp til den øverste. `orgtree check` viser hvilken enhet som må flyttes.
has-children =
    { $node } har { $count } { $count ->
        [one] enhet
       *[other] enheter
    } under seg og kan ikke slettes. Arkiver den med nodeArchive, eller flytt eller slett dem først.
has-activities = { $node } har aktiviteter som ville gått tapt ved sletting. Arkiver den med nodeArchive.
has-affiliates = Andre enheter er tilknyttet { $node }, så den kan ikke slettes. Arkiver den, slå den sammen med en annen, eller få tilknytningene endret først.
affiliated-with-itself = { $node } kan ikke være tilknyttet seg selv. Velg en annen enhet, eller fjern tilknytningen.
affiliated-in-own-line = { $node } kan ikke være tilknyttet { $other } når den ene ligger under den andre. Endre eller fjern tilknytningen, eller velg et annet sted.
affiliation-in-other-organization = Enheten som tilknytningen gjelder, hører til en annen organisasjon. Velg en i samme organisasjon.
affiliation-missing = { $node } er tilknyttet en enhet som ikke finnes i organisasjonen. Endre eller fjern tilknytningen.
too-deep = { $node } når dybde { $depth } der, og grensen er { $limit } (fem nivåer). Velg en overordnet enhet høyere opp.
parent-not-active = { $node } er skjult for koordinatorer og i registeret til { $ancestor } gjøres aktiv.
unlogged-change = Raden til { $node } stemmer ikke med hendelsesloggen: den ble skrevet mens triggerne var slått av. Kjør `orgtree check --repair` for å loggføre den.

## Changes

id-taken = Id-en { $id } er i bruk. Velg en annen, eller utelat den.
external-id-taken = Den eksterne id-en { $id } er i bruk. Velg en annen.
external-id-taken-by = Den eksterne id-en { $id } brukes av { $node }. Velg en annen.
bufdir-unit-id-taken = Bufdir-id-en { $id } er i bruk. Velg en annen.
bufdir-unit-id-taken-by = Bufdir-id-en { $id } brukes av { $node }. Velg en annen.
child-listed-twice = { $id } står to ganger. Før opp hver av de { $count } underenhetene én gang.
not-a-child = { $id } er ikke en av underenhetene. Før opp hver av de { $count } underenhetene én gang.
child-not-listed = { $id } mangler. Før opp hver av de { $count } underenhetene én gang.
new-parent-missing = Oppgi den nye overordnede enheten, eller null for å legge enheten øverst.
version-stale = { $node } har versjon { $version }, ikke { $expected }. Hent den på nytt og prøv igjen.
version-of-new-node = { $node } er ny og har ikke versjon { $expected }. Hent den på nytt og prøv igjen.
revision-stale = Organisasjonen har revisjon { $revision }, ikke { $expected }. Hent den på nytt og prøv igjen.
too-many-nodes = En organisasjon kan ha { $limit } enheter. Slett noen, eller be driftsansvarlig øke ORGTREE_MAX_NODES.
out-of-revisions = Organisasjonen har brukt opp alle revisjonsnumrene.
duplicate-name = { $parent } får mer enn én underenhet som heter { $node }. Gi en av dem nytt navn, eller kontroller at de ikke er den samme.
grants-deleted = Når { $node } slettes, fjernes også tilgangene { $subjects } hadde der. Arkiver i stedet for å beholde dem.
grants-moved = Tilgangene til { $subjects } følger med { $node } til det nye stedet. Fjern dem som ikke skal det.
access-lost = Flyttingen tar { $node } ut av området til { $subjects }. Gi ny tilgang til dem som fortsatt trenger det.
grants-stay = Tilgangene til { $subjects } blir liggende på { $node }, som arkiveres, og gjelder ikke { $successor }. Gi ny tilgang der til dem som trenger det.
merge-into-own-subtree = { $node } kan ikke slås sammen med seg selv eller en enhet under seg. Velg en utenfor dens egen gren.
merge-with-other-affiliates = Å slå sammen { $node } ville endret tilknytningen til enheter som du ikke administrerer. Spør en administrator for hele organisasjonen.

## Reverting

nothing-to-revert = Revisjon { $revision } endret ingen enhet som du kan se, og bare endringer av enheter kan angres. Kontroller nummeret.
revert-outside-scope = Revisjon { $revision } endret også noe som tilgangen din ikke viser, og den angres helt eller ikke i det hele tatt. Spør en administrator for hele organisasjonen.
reverted-already = Det som ble gjort i revisjon { $revision }, er allerede angret. Kontroller nummeret.
node-field =
    { $field ->
        [parentId] overordnet enhet
        [nodeType] type
        [displayNameOverride] visningsnavn
        [externalId] ekstern id
        [bufdirUnitId] Bufdir-id
        [sortOrder] sortering
        [affiliationId] tilknytning
        [name] navn
        [status] status
        [metadata] metadata
       *[other] { $field }
    }
changed-since-revision = { $node } har fått endret { $field } etter revisjon { $revision }. Angre den senere endringen først, eller gjør endringene for hånd.
gone-since-revision = Etter revisjon { $revision } er { $node } slettet eller flyttet ut av området du administrerer. Få det angret først, eller gjør endringene for hånd.
access-given-since = { $node } ville blitt slettet, men har siden fått en tilgang, en API-nøkkel eller en invitasjon. Trekk den tilbake først, eller arkiver enheten.
former-parent-gone = Enheten som { $node } lå under, er slettet eller flyttet ut av området du administrerer. Få det angret først, eller gjør endringene for hånd.
affiliation-not-restorable = { $node } var tilknyttet en enhet som er borte, eller som du ikke kan se. Gjør endringene for hånd, eller spør en administrator for hele organisasjonen.
grants-not-restored = Tilganger, API-nøkler og invitasjoner til en slettet enhet kommer ikke tilbake med den. Gi på nytt dem som trengs til { $nodes }.

## Plans

plan-not-found = Det finnes ingen plan { $id } som du kan se. Kontroller id-en.
plan-version-stale = Planen har versjon { $version }, ikke { $expected }. Hent den på nytt og prøv igjen.
plan-version-without-id = En ny plan har ingen versjon. Oppgi `id` for planen som skal erstattes, eller utelat `expectedVersion`.
plan-applied-already = Planen er allerede gjennomført. Lagre en ny, eller angre revisjonen.
plan-time-invalid = Tidspunktet er passert, eller for langt fram. Oppgi et fram i tid, eller gjennomfør planen nå.
changed-since-plan = { $node } har fått endret { $field } etter at planen ble lagret. Se over planen, og lagre den på nytt.
plan-author-lost-access = Den som lagret planen, er ikke lenger administrator her. Lagre den på nytt, eller gjennomfør den selv.
plan-unreadable = Endringene i planen kan ikke leses, fordi noe annet har skrevet dem. Lagre den på nytt.
too-many-plans = En organisasjon kan ha { $limit } planer, på { $mib } MiB til sammen. Slett dem som er ferdige, eller gjør denne mindre.

## Webhooks

webhook-not-found = Det finnes ingen webhook { $id } som du kan se. Kontroller id-en.
webhook-url-malformed = Det er ikke en nettadresse. Oppgi en som begynner med https://, uten mellomrom, på høyst { $limit } tegn.
webhook-url-with-extras = Adressen til en webhook kan ikke ha brukernavn, passord eller #. Ta det bort: mottakeren kjenner orgtree på signaturen.
webhook-url-bad-name = { $host } kan ikke være navnet på en server. Se etter en skrivefeil, for eksempel et komma eller to punktum på rad.
webhook-url-needs-https = Adressen til en webhook må begynne med https://. Vanlig http er bare for nettverkene som operatøren har ført opp i ORGTREE_WEBHOOK_ALLOW.
webhook-url-not-public = { $host } er ikke en offentlig adresse. Oppgi en som er det, eller be operatøren føre opp nettverket i ORGTREE_WEBHOOK_ALLOW.
webhook-kinds-empty = Webhooken ville aldri fått noen hendelse. Oppgi minst én type, eller utelat `kinds` for å få alle.
webhook-needs-lasting-grant = Tilgangen din utløper, og en webhook ville fortsatt å sende etter det. Be en administrator med varig tilgang om å sette adressen.
webhook-remains = Webhooken til { $origin } ble laget av denne brukeren, og får fortsatt alle endringene den er satt opp for. Slett den hvis brukeren rår over adressen, eller gi den ellers en ny hemmelighet.
too-many-webhooks = En organisasjon kan ha { $limit } webhooker. Slett dem som ikke er i bruk.
too-many-rotations = Hemmeligheten er byttet { $limit } ganger det siste døgnet, og alle signerer fortsatt. Vent, eller lag en ny webhook fra markøren til denne.
too-many-webhook-tests = { $limit } testmeldinger er allerede underveis. Vent på svarene.

## Activities

activity-repeated = Id-en { $id } står også på plass { $index }, med andre verdier. Behold én av dem, eller gi dem hver sin id.
activity-id-taken = Id-en { $id } er i bruk i denne kilden. Velg en annen.
activity-node-ambiguous = { $key } er id-en til { $node } og Bufdir-id-en til { $unit }. Les kolonnen som node_external_id eller bufdir_unit_id, med { OPTION("column") }.
activity-node-name-ambiguous = Flere enheter heter { $name }. Gi radene en kolonne med id-en til enheten.
original-node-id = { $id }, id-en til { $node }, etter at { $cause }
activity-node-damaged = { $key } ligner { $other }. Hent filen på nytt fra kilden, og behold kolonnen som tekst.
activity-node-may-be-damaged = { $key } betyr { $matched }, men kan være { $other }. Hent i så fall filen på nytt fra kilden, og behold kolonnen som tekst. Hvis id-en er riktig, oppgir du { OPTION("force") }.
activity-without-node = Raden viser ikke til noen enhet. Oppgi id, ekstern id eller Bufdir-id.
activities-without-ids = Ingen kolonne er gjenkjent som external_id, så radene ville telle på nytt ved neste import. Velg kolonnen med { OPTION("column", "external_id", "OVERSKRIFT") }, eller la filen erstatte en periode med { OPTION("replace-from", "DATO") } og { OPTION("replace-to", "DATO") }.
replaced-period-invalid = Oppgi både { OPTION("replace-from") } og { OPTION("replace-to") }, med den tidligste dagen først.
outside-replaced-period = { $date } er utenfor perioden som filen erstatter, { $from } til { $to }. Rett datoen, eller endre { OPTION("replace-from") } eller { OPTION("replace-to") }.
numbers-ignored = Kolonnen { $header } inneholder tall, og brukes ikke. Hvis de er count, participants eller minutes, oppgir du { OPTION("column", "FELT", "OVERSKRIFT") }.
activity-on-archived-node = { $node } er arkivert, eller ligger under en enhet som er det. Kontroller at aktiviteten hører hjemme der.
date-long-ago = { $date } er før { $year }. Kontroller årstallet.
date-far-ahead = { $date } er mer enn ett år fram i tid. Kontroller årstallet.

## Closed periods

date-in-closed-period = { $date } er i den avsluttede perioden { $from } til { $to }. Kontroller datoen, eller be en administrator for hele organisasjonen om å gjenåpne perioden.
activity-in-closed-period = Aktiviteten { $id } fra { $date } er i den avsluttede perioden { $from } til { $to }, og kan ikke endres eller slettes. Be en administrator for hele organisasjonen om å gjenåpne perioden.
period-overlaps = Perioden { $from } til { $to } er allerede avsluttet, og avsluttede perioder kan ikke overlappe. Gjenåpne den, eller velg andre datoer.
period-not-over = Perioden varer til { $to }, og ingenting mer kan registreres i den. Gjenåpne den hvis det ikke var meningen.
period-not-found = Det finnes ingen avsluttet periode { $id } som du kan se. Kontroller id-en.
period-never-closed = Det finnes ingen slik avslutning av { $from } til { $to }. Oppgi første og siste dag i en periode som har vært avsluttet.
period-reopened-already = Denne avslutningen av { $from } til { $to } er allerede gjenåpnet. Er perioden avsluttet på nytt, gjenåpner du den nye avslutningen.
reopen-without-reason = Skriv hvorfor perioden gjenåpnes. Begrunnelsen lagres sammen med avslutningen.
too-many-closings = En organisasjon kan avslutte perioder { $limit } ganger, og denne har gjort det.
closed-with-as-of = En avsluttet rapport gjelder treet den ble avsluttet med. Fjern { OPTION("as-of") }.

## Cursors and the past

cursor-malformed = Markøren er ugyldig. Send en som dette feltet har gitt, uendret.
cursor-of-other-organization = Markøren hører til en annen organisasjon. Bruk en fra denne.
cursor-stale = Enheten som markøren peker på, er slettet eller flyttet. Begynn på nytt fra første side.
resync = { $cause }. Hent treet og markøren på nytt, og fortsett derfra.
cursor-of-other-rights = Markøren ble gitt med andre tilganger enn dem du har nå
grants-changed = Tilgangene dine er endret, så du ser en annen del av treet
backup-restored = Databasen har ikke lenger denne historikken, fordi en sikkerhetskopi er gjenopprettet
revision-not-found = Det finnes ingen revisjon { $number }. Oppgi 0 til { $latest }.
before-organization = Organisasjonen fantes ikke da. Oppgi et senere tidspunkt i { OPTION("as-of") }.

## Reading a file

file-too-large = Filen er større enn { $mib } MiB. Del den opp, eller be driftsansvarlig øke ORGTREE_MAX_IMPORT_MB.
file-empty = Filen har ingen rader med data. Kontroller at det er riktig fil og riktig ark.
file-binary = Filen er verken tekst eller regneark. Bruk CSV, TSV, XLSX, XLS, ODS eller JSON.
file-is-markup = Filen er en nettside eller XML, uansett hva den heter. Åpne den i et regnearkprogram, og lagre den som .xlsx.
file-in-form = Send selve filen som innhold, ikke i et skjema.
too-many-rows = Filen har mer enn { $limit } rader. Del den opp.
too-many-cells = Filen har mer enn { $columns } kolonner eller { $cells } celler. Fjern kolonnene som ikke trengs.
encoding-broken = Teksten er { $encoding }, men ikke her: Den er kuttet av eller blander tegnkodinger. Lagre filen på nytt som UTF-8.
encoding-unknown = Teksten er ikke UTF-8, og tegnkodingen kan ikke avgjøres. Lagre den som UTF-8, eller oppgi tegnkodingen, for eksempel { OPTION("encoding", $guess) }.
line-too-long = Linjen er lengre enn 4 MiB. Kontroller at dette er en tabell med linjeskift.
delimiter =
    { $character ->
        [tab] tabulator
        [semicolon] semikolon
        [comma] komma
       *[other] «{ $character }»
    }
delimiter-ambiguous = Både { $first } og { $second } kan være skilletegnet. Oppgi { OPTION("delimiter") }.
quote-not-closed = Et anførselstegn blir aldri lukket. Lukk det, eller skaff hele filen.
row-too-wide = Kolonne { $column } inneholder { $text }, men filen har { $width } kolonner. Sett anførselstegn rundt celler som inneholder { $delimiter }.
row-cut-off = Filen slutter midt i en rad, etter { $cells } av { $width } celler. Skaff hele filen, eller fullfør raden.
json-invalid = Filen er ikke gyldig JSON: { $cause }. Rett feilen der.
json-cut-off = Filen er ikke gyldig JSON: { $cause }. Skaff hele filen.
json-too-deep = Enhetene er nøstet langt dypere enn de fem nivåene i et tre. Bruk færre nivåer.
json-not-a-row = { $text } er ikke en rad. Bruk et objekt med én nøkkel for hver kolonne.
json-value-invalid = Verdien til { $key } er ugyldig: { $cause }.
json-too-many-keys = Radene har mer enn { $limit } nøkler. Bruk de samme i hver rad.
json-key-not-found = { OPTION("rows") } oppgir nøkkelen { $key }, som ikke finnes. Nøklene der er: { $keys }.
workbook-has-password = Regnearket har passord. Lagre det uten.
workbook-damaged = Filen er ikke et helt regneark ({ $cause }). Lagre den på nytt som .xlsx eller CSV.
workbook-overflow = Dataene får ikke plass i et regneark: { $cause } Bruk CSV eller JSON.
sheet-not-found = Det finnes ikke noe ark { $name }. Sett { OPTION("sheet") } til ett av { $sheets }.
sheet-ambiguous = Regnearket har arkene { $sheets }. Velg ett med { OPTION("sheet") }.
formula-failed = Formelen under { $header } gir { $error }. Rett den.

## Notes on how a file was read

note-encoding = Teksten leses som { $encoding }.
note-delimiter = Cellene er skilt med { $delimiter }.
note-json = Filen er JSON.
note-sheet = Arket { $name } leses.
note-sheets = Ark som leses som ett: { $count }.
note-sheet-start = { $name } begynner på linje { $line }.
note-sheets-left-out = Ark som utelates: { $sheets }.
note-header-line = Overskriftene står på linje { $line }, og det som står over, utelates.
note-skipped =
    Linjer som utelates: { $lines }{ $more ->
        [0] { "" }
       *[other] { " " }og { $more } til
    }, først { $first }.
note-day-first = Datoene har dagen først, slik { $date } viser.
note-month-first = Datoene har måneden først, slik { $date } viser.
note-flat = Ingen kolonne oppgir overordnet enhet, så enheter som finnes fra før, blir der de er.
note-parents = Hver rad oppgir sin overordnede enhet.
note-nested = Enhetene er nøstet i sine overordnede enheter.
note-path-of-ids = Hver rad har en sti av id-er.
note-path-of-names = Hver rad har en sti av navn.
note-levels = Hvert nivå har sin kolonne.
note-prefixes = Hver id begynner med id-en til den overordnede enheten.
note-outline = Hver rad står under sin overordnede enhet, på et dypere nivå.
note-repeated-rows = Rader som gjentar en tidligere enhet: { $count }.

## Columns and cells

in-column = Kolonnen { $header }: { $problem }
in-cell = Kolonnen { $header } inneholder { $text }: { $problem }
column-chosen-twice = { OPTION("column") } oppgir { $field } to ganger. Behold én.
column-ambiguous = Både { $first } og { $second } kan være { $field }. Velg med { OPTION("column", $field, "OVERSKRIFT") }, eller med kolonnens nummer.
column-missing = Ingen kolonne er gjenkjent som { $field }. Overskriftene i filen er { $headers }. Velg kolonnen med { OPTION("column", $field, "OVERSKRIFT") }, eller etter nummer med { OPTION("no-header") }.
header-not-found = Det finnes ingen kolonne { $header }. Oppgi en av { $headers }.
header-repeated = Flere kolonner heter { $header }. Oppgi kolonnens nummer.
not-an-integer = { $text } er ikke et heltall. Skriv for eksempel 1200 eller 1 200.
integer-ambiguous = { $text } kan ha desimaler eller tusenskille. Skriv tallet uten punktum og komma.
integer-too-large = { $text } er for stort. Kontroller verdien.
not-a-date = { $text } er ikke en dato. Skriv den som 2026-12-31 eller 31.12.2026.
date-does-not-exist = { $text } er ikke en dato som finnes. Rett den.
year-too-short = { $text } mangler fullt årstall. Skriv det helt ut, eller oppgi { OPTION("date-order", "dmy") } eller mdy.
date-orders-mixed = { $month_first } har måneden først, men { $day_first } har dagen først. Skriv alle likt.
date-order-unknown = Dag og måned kan ikke skilles i { $date }. Oppgi { OPTION("date-order", "dmy") } eller mdy, eller skriv datoene som ÅÅÅÅ-MM-DD.
not-a-status = { $word } er ikke en status. Bruk aktiv, inaktiv eller arkivert, eller active, inactive eller archived.
unknown-type-word = { $word } er ikke en enhetstype. Oppgi { OPTION("value", $choice, "TYPE") } med en av { $types }, eller se bort fra kolonnen med { OPTION("column", "node_type", "") }.
unknown-status-word = { $word } er ikke en status. Oppgi { OPTION("value", $choice, "STATUS") } med en av active, inactive, archived, eller se bort fra kolonnen med { OPTION("column", "status", "") }.
metadata-not-json = { $text } er ikke JSON ({ $cause }). Rett det, eller les kolonnen som tekst med { OPTION("column", "metadata.NØKKEL", "OVERSKRIFT") }.

## Importing a tree

two-shapes = Valgene beskriver treet på to måter. Bruk bare én av { OPTION("levels") }, { OPTION("indent") }, { OPTION("prefix-lengths") }, en sti og en kolonne for overordnet enhet.
levels-with-name = Det siste nivået i { OPTION("levels") } er navnet. Ikke velg en egen kolonne for navnet med { OPTION("column", "name") }.
level-ids-uneven = { OPTION("level-ids") } trenger én kolonne for hvert nivå i { OPTION("levels") }. La plassen stå tom for et nivå uten id-er, som i Fylkesnr,,Lagsnr.
level-id-missing = Raden har ingen id i noen av { OPTION("level-ids") }. Gi den en, eller utelat linjen med { OPTION("skip") }.
readings-close = Filen kan leses på to måter, og ingen av dem er klart riktig. I stedet for { OPTION("auto") } oppgir du valgene for den som er det: { $first }; eller: { $second }
reading-unsure = For lite i filen viser hva treet er. Hvis den beste gjetningen er riktig, oppgir du valgene for den i stedet for { OPTION("auto") }: { $options }
other-reading = Dataene tyder på et annet tre, med { $by_depth } enheter per nivå. Hvis det er riktig, oppgir du: { $options }
no-options = ingen valg
no-levels-found = Ingen kolonne ser ut til å gi radene nivåer, så nye enheter havner rett under den øverste. Hvis en av de ubrukte kolonnene gjør det, oppgir du den med { OPTION("column") } eller { OPTION("levels") }.
file-has-too-many-nodes = Filen har mer enn { $limit } enheter. Del den opp, eller be driftsansvarlig øke ORGTREE_MAX_NODES.
path-invalid = Stien { $path } har en tom del eller altfor mange deler. Oppgi én for hvert nivå, med { $separator } mellom.
not-a-distinguished-name = { $text } er ikke et LDAP-navn. Skriv det som OU=Troms,OU=Nord,DC=example, med omvendt skråstrek foran komma i et navn.
domain-left-out = Raden oppgir bare et domene og utelates.
paths-disagree = Ingen rad har stien { $path }: Linje { $line } gir { $id } en annen sti. Rett dem så de stemmer overens.
level-empty = Nivå { $level } er tomt, så { $name } havner ett nivå høyere. Hvis det er feil, fyller du det ut, eller oppgir { OPTION("fill-down") } for å hente det fra raden over.
id-repeated = Id-en { $id } står også på linje { $line }, med andre verdier. Fjern én av radene, eller gi dem hver sin id.
name-repeated = { $name } står også på linje { $line }, med andre verdier. Fjern én av radene, eller gi dem hver sin id.
two-parents = { $first } og { $second } er to ulike overordnede enheter. Tøm én av cellene.
parent-ambiguous = Flere rader kan være den overordnede enheten { $name }. Bruk en kolonne med id for overordnet enhet.
parent-unknown = Den overordnede enheten { $parent } til { $name } finnes verken i filen eller i din del av treet. Legg til raden, eller rett id-en.
affiliation-unknown = { $name } er tilknyttet { $other }, som verken finnes i filen eller i din del av treet. Legg til raden, eller rett cellen.
affiliation-ambiguous = Flere enheter heter { $name }. Oppgi tilknytningene med id, i kolonnen affiliation_external_id.
second-root-in-file =
    { $problem } { $count ->
        [one] Eller legg den under den øverste enheten med { OPTION("root", "NAVN") }.
       *[other] Eller samle alle de { $count } øverste radene under én enhet med { OPTION("root", "NAVN") }.
    }
wrong-depth-in-file = Dybden er { $stated }, men enhetene over gir { $actual }, når den øverste er 0. Rett eller tøm cellen, eller se bort fra kolonnen med { OPTION("column", "depth", "") }.
several-nodes-match = Flere enheter der heter { $name }. Gi raden `id` eller ekstern id for den som er ment.
several-rows-match = Både denne raden og linje { $line } kan være { $name }, som finnes fra før. Gi raden `id` eller ekstern id for den som er ment.
metadata-not-an-object = Enhetens metadata er ikke et objekt og har derfor ingen nøkler. Tøm dem først.
ids-derived = Id-er i filen er i bruk andre steder, så disse enhetene får egne id-er her.
similar-names = { $first } og { $second } blir to enheter. Skriv dem likt hvis de er samme enhet.
rows-merged = { $name } står også på linje { $line } og blir én enhet, selv om radene er ulike under { $header }. Slike rader: { $count }. Hvis de er ulike enheter, gir du dem id-er med { OPTION("column", "external_id", "OVERSKRIFT") }.
row-may-be-sum = { $name } blir en enhet, men har summen av andre rader under { $header }. Hvis raden er en sum, utelater du den med { OPTION("skip", $line) }.
list-left-out = Den nøstede listen { $name } utelates. Hvis den inneholder enheter, oppgir du { OPTION("children", $key) }.
decimal-ids = Alle id-ene slutter på .0, som { $id }, og lagres slik. Hvis de er heltall, må du lagre dem som tekst.
id-damage =
    { $damage ->
        [leading_zeros] et regneark har fjernet de ledende nullene
        [rounded] tallformatet i et regneark har rundet den av eller skrevet den med eksponent
        [date] et regneark har gjort den om til en dato
       *[other] et regneark har tolket den som et tall
    }
id-damaged = { $id } ligner den lagrede id-en { $stored }, som filen mangler, etter at { $cause }. Hent filen på nytt fra kilden, og behold kolonnen som tekst. Hvis id-en er riktig, oppgir du { OPTION("force") }.
id-looks-damaged = { $id } ser ut som en id som tallformatet i et regneark har gjort om til en dato eller et tall med eksponent. Hent i så fall filen på nytt fra kilden, og behold kolonnen som tekst.
stored-id-looks-damaged = { $id } er en ny id, men den lagrede { $stored } ser ut som det et regneark gjør den om til. Hvis de er samme enhet, må du rette den lagrede id-en først.
may-be-renamed = { $name } blir en ny enhet, men har de samme radene under seg som { $old }. Hvis den har fått nytt navn, oppgir du { OPTION("detect-renames") } eller { OPTION("auto") }, så den beholder id og tilganger.
most-archived = Filen mangler { $archived } av de { $active } aktive enhetene, mer enn halvparten, og { OPTION("missing", "archive") } arkiverer dem. Kontroller at den har hele treet.
bufdir-unit-ids-cleared = Tomme celler fjerner Bufdir-id-en fra { $count } av enhetene, først fra { $first }. Aktiviteten deres telles da på nærmeste rapporteringsenhet over, hvis det finnes en. Vil du beholde id-ene, ser du bort fra kolonnen med { OPTION("column", "bufdir_unit_id", "") }.

## Options

option-unknown = Det finnes ikke noe valg { $name }. Bruk { $known }.
option-missing = { OPTION($option) } mangler. Oppgi en verdi.
option-repeated = { OPTION($option) } er oppgitt flere ganger. Behold én.
option-invalid = { OPTION($option) } er ugyldig. { $reason }
not-a-choice = { $text } er ikke et av alternativene. Bruk ett av { $choices }.
not-a-node-field = { $text } er ikke et felt. Bruk ett av { $fields }, eller metadata.NØKKEL.
not-a-column-choice = Skriv det som FELT=OVERSKRIFT.
not-an-encoding = Bruk et navn som utf-8, utf-16le, windows-1252 eller macintosh.
not-a-delimiter = Bruk ett tegn, for eksempel ; eller , eller ordet tab.
not-a-separator = Oppgi minst ett tegn.
not-a-skip = Oppgi sums, tags, notes eller nummeret på en linje.
not-a-length = Oppgi lengder fra 1 til 255, for eksempel 2,4,6.
not-a-word-choice = Skriv det som FELT:ORD=VERDI, for eksempel node_type:Fylkeslag=region.
not-a-revision = { $text } er ikke en revisjon. Oppgi nummeret.
not-a-point-in-time = Oppgi et tidspunkt som 2026-12-31T23:00:00Z, en dato som 2026-12-31 eller en revisjon.

## Tokens

token-missing = Send et token, som `Authorization: Bearer TOKEN`.
token-malformed = Tokenet er ikke et signert JWT med `sub` og `exp`. Hent et nytt.
token-untrusted = Tokenet er ikke signert med en nøkkel som denne serveren stoler på. Det kan være fra en annen server eller en tidligere demo. Hent et nytt.
token-expired = Tokenet er utløpt. Hent et nytt.
token-not-yet-valid = Tokenet er ikke gyldig ennå. Kontroller klokkene.
token-of-other-issuer = Tokenet er fra en annen utsteder, { $given }. Hent et fra { $expected }.
token-for-other-audience = Tokenet er ment for en annen mottaker: `{ $claim }` er { $given }. Be om et for denne serveren.
token-lacks-claim = Tokenet mangler `{ $claim }`. Hent et som har det.
token-subject-invalid = `{ $claim }` i tokenet må være 1 til 255 synlige tegn.
provider-unavailable = Innloggingstjenesten svarer ikke. Prøv igjen om litt.
api-key-invalid = API-nøkkelen er ukjent, trukket tilbake eller utløpt. Be en administrator om en ny.
invitation-as-token = Det er koden til en invitasjon, ikke et token. Logg inn, og åpne lenken eller gi koden til `invitationAccept`.
secret-in-url = Adressen inneholder en nøkkel eller koden til en invitasjon, og kan bli logget underveis. Send den med POST, og lag en ny.

## GraphQL requests

request-not-an-object = Forespørselen må være ett JSON-objekt med `query`.
request-invalid = Forespørselen er ugyldig: { $cause }.
query-missing = Forespørselen må ha `query`, eller hashen til en spørring i `extensions.persistedQuery` med `version` 1.
persisted-query-hash-wrong = `sha256Hash` er ikke hashen til spørringen. Send { $hash }.
parameter-not-an-object = `{ $name }` må være et JSON-objekt.
parameter-not-json = En parameter er ikke JSON: { $cause }.
operation-ambiguous = Dokumentet har flere operasjoner. Oppgi én i `operationName`.
operation-not-found = Dokumentet har ingen operasjon med navnet i `operationName`.
variables-invalid = Variablene kan ikke leses: { $cause }.
number-out-of-range = Tallet { $literal } er for stort. Send det som tekst.
value-mismatch = { $path } må være { $expected }, men er { $given }.
value-kind =
    { $kind ->
        [Int] et heltall på 32 bit
        [String] en tekst
        [Boolean] true eller false
        [ID] en id
        [DateTime] et tidspunkt etter RFC 3339, som 2026-01-31T12:00:00Z
        [Date] en dato, som 2026-01-31
        [list] en liste
        [object] et objekt
       *[other] { $kind }
    }
value-of-enum = en av { $values }
input-field-unknown = { $path } har ikke noe felt { $name }. Feltene er { $fields }.
input-field-missing = { $path } mangler. Oppgi en verdi.
input-not-one-of = { $path } må ha nøyaktig ett av feltene { $fields }.
exactly-one-argument = Oppgi nøyaktig ett av argumentene { $names }.
condition-not-boolean = `if` må være true eller false.
levels-negative = `levels` er negativ. Oppgi 0 eller mer.

## Limits

request-too-large = Forespørselen er større enn { $mib } MiB. Del den opp.
query-too-long = Spørringen er lengre enn { $kib } KiB. Send data som variabler.
query-too-nested = Spørringen er nøstet i mer enn { $limit } nivåer. Bruk færre.
query-too-deep = Spørringen har mer enn { $limit } nivåer. Del den opp.
too-many-selections = Spørringen velger mer enn { $limit } felt når fragmentene er satt inn. Del den opp.
arguments-too-large = Argumentene blir for store når variablene er satt inn. Del opp forespørselen.
nested-arguments-too-large = Argumentene til `{ $field }` er på mer enn 2 KiB. Kort dem ned.
too-many-variables = Variablene inneholder mer enn { $limit } verdier. Send dem i flere forespørsler.
variables-too-deep = Variablene er nøstet i 128 nivåer eller mer. Bruk færre.
list-too-long = Listen har { $length } elementer. Send høyst { $limit } om gangen, eller importer en fil.
too-many-values = Svaret har mer enn { $limit } verdier. Velg færre felt, eller hent listene side for side.
response-too-large = Svaret er større enn { $mib } MiB. Velg færre felt, eller hent listene side for side.
too-much-work = Forespørselen krever mer arbeid enn ett svar kan få. Velg færre felt, eller hent listene side for side.
rate-limited = Du kan sende { $rate } forespørsler i sekundet. Vent et sekund, og send sjeldnere.
too-many-operations = En tilkobling kan kjøre { $limit } operasjoner. Avslutt én, eller åpne en ny tilkobling.

## HTTP and WebSocket

body-too-slow = Innholdet i forespørselen kom for sakte. Send den på nytt.
body-cut-off = Innholdet i forespørselen ble brutt av. Send den på nytt.
mutation-needs-post = Send en mutasjon med POST.
content-type-not-json = Send forespørselen som `Content-Type: application/json`, i UTF-8.
not-acceptable = Oppgi application/graphql-response+json eller application/json i `Accept`.
subscription-needs-stream = Abonner over WebSocket, eller med `Accept: text/event-stream`.
socket-protocol-missing = Be om underprotokollen graphql-transport-ws, eller den eldre graphql-ws.
socket-message-not-an-object = En melding må være et JSON-objekt med `type`.
socket-message-type = En klient kan ikke sende en melding med den `type`.
socket-message-id = Meldingen må ha en `id` på 1 til { $limit } byte.
socket-message-broken = Meldingen er ødelagt eller større enn { $mib } MiB.
socket-authorization-invalid = `Authorization` må være én tekst.
socket-idle = Tilkoblingen var ikke i bruk.
socket-token-unchecked = Tokenet kan ikke kontrolleres nå. Prøv igjen om litt.

## Failures of the server

server-stopping = Serveren stopper. Koble til på nytt.
server-busy-with-files = Serveren er opptatt med andre filer. Prøv igjen.
database-unavailable = Databasen er utilgjengelig eller opptatt. Prøv igjen om litt.
database-read-only = Databasen er skrivebeskyttet, slik en standby er. Ingenting ble lagret. Prøv igjen etter en failover, eller bruk en server som kan skrive.
database-denied = Serverens rolle i databasen kan bare lese, eller mangler rettigheter til en tabell. Ingenting ble lagret. Driftsansvarlig finner tabellen i loggen.
database-pooler = En tilkoblingspool foran databasen mister forberedte spørringer, slik PgBouncer før 1.21 gjør i transaksjonsmodus. Driftsansvarlig må bruke sesjonsmodus.
database-encoding = En tekst har et tegn som tegnsettet i databasen mangler. Utelat det, eller be driftsansvarlig flytte til en database i UTF-8.
write-conflict = Endringen kolliderte flere ganger med andres endringer. Prøv igjen.
internal = Serveren feilet. Driftsansvarlig finner årsaken i loggen under { $id }.
