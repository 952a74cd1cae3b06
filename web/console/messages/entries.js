// The texts for recording, correcting and importing activities, and for who has not reported.

export const ENTRIES = {
  // A unit's entries.
  entries: ["Entries", "Registreringer"],
  entry: ["Date and kind", "Dato og type"],
  date: ["Date", "Dato"],
  ownEntries: ["This unit's own entries", "Enhetens egne registreringer"],
  noEntries: [
    "This unit has no entries of its own in the period.",
    "Enheten har ingen egne registreringer i perioden.",
  ],
  earlierEntries: ["Earlier entries", "Tidligere registreringer"],
  laterEntries: ["Later entries", "Senere registreringer"],
  unitsBelow: ["The units below", "Enhetene under"],
  totalWithOwn: ["Total, with this unit's own", "Totalt, med enhetens egne"],
  recordedBy: ["Recorded by {name}, {time}", "Registrert av {name}, {time}"],
  recordingUnknown: [
    "From {source}. It is not known who recorded it, or when.",
    "Fra {source}. Det er ukjent hvem som registrerte den, og når.",
  ],

  // Recording and correcting.
  recordActivity: ["Record an activity", "Registrer en aktivitet"],
  correct: ["Correct", "Rett"],
  correctEntry: ["Correct {kind}, {day}", "Rett {kind}, {day}"],
  correctActivity: ["Correct the activity", "Rett aktiviteten"],
  fromOtherSource: [
    "This came from “{source}”. If it is sent again from there, that replaces your correction.",
    "Denne kom fra «{source}». Sendes den på nytt derfra, erstatter det rettingen din.",
  ],
  activitySaved: ["The activity is saved.", "Aktiviteten er lagret."],
  deleteEntry: ["Delete {kind}, {day}?", "Slette {kind}, {day}?"],
  deleteEntryText: [
    "It will no longer count. Admins can see what it was, and who deleted it.",
    "Den vil ikke lenger telle. Administratorer kan se hva den var, og hvem som slettet den.",
  ],
  activityDeleted: ["The activity is deleted.", "Aktiviteten er slettet."],

  // Who has not reported.
  notReported: ["Not reported", "Ikke rapportert"],
  silentText: [
    "These active units have no entry in the period, on themselves or below.",
    "Disse aktive enhetene har ingen registrering i perioden, verken selv eller under seg.",
  ],
  silentCount: [
    "Units that have not reported: {count}",
    "Enheter som ikke har rapportert: {count}",
  ],
  allHaveReported: ["Every active unit has reported.", "Alle aktive enheter har rapportert."],
  nothingToReport: ["Nothing to report", "Ingenting å rapportere"],
  nothingToReportFor: ["Nothing to report for {name}", "Ingenting å rapportere for {name}"],
  nothingToReportText: [
    "The unit then counts as having reported for {period}. It gets an entry of no activities, which adds nothing to any total.",
    "Enheten regnes da som rapportert for {period}. Den får en registrering uten aktiviteter, som ikke endrer noen sum.",
  ],
  countsAsReported: ["{name} counts as having reported.", "{name} regnes som rapportert."],

  // Corrections.
  corrections: ["Corrections", "Rettinger"],
  correctionsCaption: [
    "Corrections and deletions, in any period",
    "Rettinger og slettinger, i alle perioder",
  ],
  noCorrections: [
    "No activity here has been corrected or deleted.",
    "Ingen aktivitet her er rettet eller slettet.",
  ],
  entryDeleted: ["Deleted", "Slettet"],
  entryDeletedOrMoved: [
    "Deleted, or moved to a unit that you do not see",
    "Slettet, eller flyttet til en enhet du ikke ser",
  ],
  entryElsewhere: ["On a unit that you do not see", "På en enhet du ikke ser"],
  noEarlierTrace: ["Its earlier past is not known.", "Tidligere historikk er ukjent."],

  // Importing.
  importActivities: ["Import activities", "Importer aktiviteter"],
  importActivitiesText: [
    "The file needs a date and a kind in each row. It may have the unit, the number of activities, participants and minutes. Without a column for the unit, every row is for the one that is chosen above.",
    "Filen må ha dato og aktivitetstype på hver rad. Den kan ha enhet, antall aktiviteter, deltakere og minutter. Uten en kolonne for enhet gjelder alle radene enheten som er valgt ovenfor.",
  ],
  importMode: ["The file", "Filen"],
  replacesPeriod: [
    "Replaces earlier files for the period",
    "Erstatter tidligere filer for perioden",
  ],
  addsByIds: ["Has an id for each activity", "Har en id for hver aktivitet"],
  source: ["The system that it is from", "Systemet den kommer fra"],
  sourceHint: [
    "Use the same name each time. An id that it has sent before is replaced.",
    "Bruk samme navn hver gang. En id som er sendt før, blir erstattet.",
  ],
  nameTheSource: [
    "Name the system that the file is from.",
    "Skriv hvilket system filen kommer fra.",
  ],
  dateOrder: ["Order in dates", "Rekkefølge i datoer"],
  asFileShows: ["As the file shows", "Slik filen viser"],
  dayFirst: ["Day, month, year", "Dag, måned, år"],
  monthFirst: ["Month, day, year", "Måned, dag, år"],
  unitName: ["The unit's name", "Enhetens navn"],
  unitId: ["Any id of the unit", "En av enhetens id-er"],
  unitExternalId: ["The unit's external id", "Enhetens eksterne id"],
  activityId: ["The activity's id", "Aktivitetens id"],
  allRowsFor: ["Every row is for {name}.", "Alle radene gjelder {name}."],
  number: ["Number", "Antall"],
  newOrChanged: ["New or changed", "Nye eller endrede"],
  deletedEntries: ["Deleted, since the file lacks them", "Slettet, fordi filen mangler dem"],
  sumInFile: ["{measure} in the file", "{measure} i filen"],
  importDeletes: [
    "Entries from earlier files that this one lacks will be deleted: {count}. If it is not for all of {period}, choose its own period above.",
    "Registreringer fra tidligere filer som mangler i denne, blir slettet: {count}. Gjelder den ikke hele {period}, velger du filens periode ovenfor.",
  ],
  activitiesNotImported: ["The activities were not stored.", "Aktivitetene ble ikke lagret."],
};
