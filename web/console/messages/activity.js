// The texts for history, activity and the report.

export const ACTIVITY = {
  // History and activity.
  history: ["History", "Historikk"],
  when: ["When", "Når"],
  who: ["Who", "Hvem"],
  systemActor: ["A command or another system", "En kommando eller et annet system"],
  showOlder: ["Show older", "Vis eldre"],
  activity: ["Activity", "Aktivitet"],
  from: ["From", "Fra"],
  to: ["To", "Til"],
  count: ["Activities", "Aktiviteter"],
  participants: ["Participants", "Deltakere"],
  minutes: ["Minutes", "Minutter"],
  kind: ["Kind", "Aktivitetstype"],
  byLevel: ["By level", "Per nivå"],
  byKind: ["By kind", "Per aktivitetstype"],
  level: ["Level {number}", "Nivå {number}"],
  thisUnit: ["This unit alone", "Denne enheten alene"],
  total: ["Total", "Totalt"],
  noActivity: ["There is no activity in this period.", "Det er ingen aktivitet i denne perioden."],
  showEntries: ["Show and record the entries", "Vis og registrer aktiviteter"],
  choosePeriod: ["Fill in both dates.", "Fyll ut begge datoene."],

  // The report.
  reportTitle: ["Bufdir report", "Bufdir-rapport"],
  reportText: [
    "Each activity counts once, for the nearest unit at or above it that has a Bufdir id. This is the basis for a submission, not the submission itself.",
    "Hver aktivitet telles én gang: på enheten selv hvis den har Bufdir-id, ellers på den nærmeste enheten over som har det. Dette er grunnlaget for en innsending, ikke selve innsendingen.",
  ],
  reportAsOf: ["Organization as of (optional)", "Organisasjonen per dato (valgfritt)"],
  branch: ["Branch", "Gren"],
  measure: ["Chart shows", "Diagrammet viser"],
  largestUnits: ["The largest reporting units", "De største rapporteringsenhetene"],
  barChartLabel: [
    "Bar chart: {title}. The table has the figures.",
    "Stolpediagram: {title}. Tallene står i tabellen.",
  ],
  reportCaption: ["{period}, revision {revision}", "{period}, revisjon {revision}"],
  reportedAbove: ["Reported by a unit above", "Rapportert av en enhet over"],
  unassigned: ["Without a reporting unit", "Uten rapporteringsenhet"],
  download: ["Download {format}", "Last ned {format}"],
  period: ["{from} to {to}", "{from} til {to}"],
  figures: ["Figures", "Tall"],
  allReportingUnits: ["← All reporting units", "← Alle rapporteringsenheter"],
  notAReportingUnit: [
    "This is not a reporting unit in this report.",
    "Dette er ikke en rapporteringsenhet i denne rapporten.",
  ],
  contributors: [
    "The units whose entries count here",
    "Enhetene med registreringer som telles her",
  ],
  unassignedActivity: [
    "Activity that counts for no reporting unit",
    "Aktivitet som ikke telles for noen rapporteringsenhet",
  ],

  // The months.
  byMonth: ["By month", "Per måned"],
  monthsAsTable: ["The months as a table", "Månedene som tabell"],
  month: ["Month", "Måned"],
  yearBefore: ["The year before", "Året før"],
  thisPeriod: ["This period", "Denne perioden"],
  columnChartLabel: [
    "Column chart: {title}. The table has the figures.",
    "Søylediagram: {title}. Tallene står i tabellen.",
  ],
  monthsAreLive: [
    "The months are summed from today's entries, also in a closed period.",
    "Månedene summeres fra dagens registreringer, også i en avsluttet periode.",
  ],
};
