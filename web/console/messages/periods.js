// The texts for closing and reopening a period.

export const PERIODS = {
  // A closed report.
  periodIsClosed: [
    "{period} is closed. Its activities cannot be changed.",
    "{period} er avsluttet. Aktivitetene i perioden kan ikke endres.",
  ],
  closedBy: ["Closed {time} by {name}.", "Avsluttet {time} av {name}."],
  reopenedBy: ["Reopened {time} by {name}: “{reason}”", "Gjenåpnet {time} av {name}: «{reason}»"],
  figuresAreFixed: ["These figures stay as they are.", "Disse tallene står fast."],
  showTodaysFigures: ["Show today's figures", "Vis dagens tall"],
  notTheClosedReport: [
    "The period is closed, and these are not the figures that were kept.",
    "Perioden er avsluttet, og dette er ikke tallene som ble lagret.",
  ],
  showClosedReport: ["Show the closed report", "Vis den avsluttede rapporten"],
  sinceLastClosing: ["Since the last closing", "Siden forrige avslutning"],
  differenceCaption: [
    "Compared with {period}, closed {time}",
    "Sammenlignet med {period}, avsluttet {time}",
  ],
  nothingDiffers: ["No unit has other figures.", "Ingen enhet har andre tall."],
  newUnit: ["A new reporting unit", "Ny rapporteringsenhet"],
  formerUnit: ["No longer a reporting unit", "Ikke lenger rapporteringsenhet"],
  otherKinds: ["The same totals, of other kinds", "Samme summer, med andre aktivitetstyper"],

  // What to check.
  closing: ["Closing", "Avslutning"],
  beforeClosing: ["Check this before you close", "Kontroller dette før du avslutter"],
  showAllSilent: ["Show and download them all", "Vis og last ned alle"],
  nothingUnassigned: [
    "All activity has a reporting unit.",
    "All aktivitet har en rapporteringsenhet.",
  ],
  movedOrNewId: ["Moved, or given another Bufdir id", "Flyttet, eller fått en annen Bufdir-id"],
  movesText: [
    "All of a unit's activity counts where the unit is in the tree that you close on. Fill in “Organization as of” to close on an earlier tree.",
    "All aktivitet på en enhet telles der enheten står i treet du avslutter med. Fyll ut «Organisasjonen per dato» for å avslutte med et tidligere tre.",
  ],
  moveCount: [
    "Changes since the period began: {count}",
    "Endringer siden perioden begynte: {count}",
  ],
  noMoves: [
    "No unit has, since the period began.",
    "Det gjelder ingen enhet siden perioden begynte.",
  ],
  movedFromTo: ["Moved from {from} to {to}", "Flyttet fra {from} til {to}"],
  bufdirIdFromTo: ["Bufdir id: {from} → {to}", "Bufdir-id: {from} → {to}"],
  movesIncomplete: [
    "There are too many changes to go through here. See the rest under Changes.",
    "Det er for mange endringer til å gå gjennom her. Se resten under Endringer.",
  ],

  // Closing and reopening.
  closePeriod: ["Close the period", "Avslutt perioden"],
  closeTitle: ["Close {period}?", "Avslutte {period}?"],
  closeText: [
    "The report is kept as it is now, for good. Nobody can record, correct or delete an activity in the period, unless you reopen it.",
    "Rapporten lagres for godt slik den er nå. Ingen kan registrere, rette eller slette aktiviteter i perioden uten at du gjenåpner den.",
  ],
  closesOnTodaysTree: ["It is made on today's tree.", "Den bygger på dagens tre."],
  closesOnPastTree: [
    "It is made on the tree as it was at the end of {day}.",
    "Den bygger på treet slik det var ved utgangen av {day}.",
  ],
  periodNotOver: ["The period is not over yet.", "Perioden er ikke over ennå."],
  didClosePeriod: ["{period} was closed", "{period} ble avsluttet"],
  closings: ["Closed periods", "Avsluttede perioder"],
  closingsCaption: ["Every closing, newest first", "Alle avslutninger, nyeste først"],
  noClosings: ["No period has been closed yet.", "Ingen periode er avsluttet ennå."],
  reopen: ["Reopen", "Gjenåpne"],
  reopenTitle: ["Reopen {period}", "Gjenåpne {period}"],
  reopenText: [
    "Its activities can then be changed again. The closed report is kept, and the next closing shows what differs from it.",
    "Aktivitetene kan da endres igjen. Den avsluttede rapporten beholdes, og neste avslutning viser hva som er annerledes.",
  ],
  reopenReason: ["Why", "Hvorfor"],
  reopenReasonHint: ["Coordinators can read this too.", "Koordinatorer kan også lese dette."],
  didReopenPeriod: ["{period} was reopened", "{period} ble gjenåpnet"],
};
