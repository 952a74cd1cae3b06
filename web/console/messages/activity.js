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
  reportCaption: ["{from} to {to}, revision {revision}", "{from} til {to}, revisjon {revision}"],
  reportedAbove: ["Reported by a unit above", "Rapportert av en enhet over"],
  unassigned: ["Without a reporting unit", "Uten rapporteringsenhet"],
  download: ["Download {format}", "Last ned {format}"],
  period: ["{from} to {to}", "{from} til {to}"],
};
