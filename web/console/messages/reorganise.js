// The texts for merging, undoing, plans and affiliations.

export const REORGANISE = {
  // Merging.
  merge: ["Merge", "Slå sammen"],
  mergeTitle: ["Merge {name}", "Slå sammen {name}"],
  mergeText: [
    "The units below {name} move to the unit that goes on, and so do its affiliates. {name} is archived under that unit, so its activity counts there.",
    "Enhetene under {name} flyttes til enheten som fortsetter, og det samme gjør de tilknyttede. {name} arkiveres under den enheten, slik at aktiviteten teller der.",
  ],
  mergeInto: ["The unit that goes on", "Enheten som fortsetter"],
  chooseSuccessor: [
    "Search for the unit that goes on, and choose it from the list.",
    "Søk etter enheten som fortsetter, og velg den fra listen.",
  ],
  mergeWith: ["Merge {name} into {successor}", "Slå {name} sammen med {successor}"],
  merged: ["Merged {name}.", "{name} er slått sammen."],

  // Undoing.
  undo: ["Undo", "Angre"],
  redo: ["Redo", "Gjør om"],
  undone: ["The change is undone.", "Endringen er angret."],
  redone: ["The change is made again.", "Endringen er gjort på nytt."],
  notUndone: ["This cannot be taken back", "Dette kan ikke tas tilbake"],
  revisionNumber: ["Revision {revision}", "Revisjon {revision}"],
  undoTitle: ["Undo revision {revision}", "Angre revisjon {revision}"],
  undoText: [
    "This takes back all of the revision, also what the list's filter hides. What has been done since is kept.",
    "Dette tar tilbake hele revisjonen, også det som filteret i listen skjuler. Det som er gjort senere, beholdes.",
  ],
  undoReason: ["Undoes revision {revision}", "Angrer revisjon {revision}"],

  // Plans.
  plans: ["Plans", "Planer"],
  plansText: [
    "A plan is a set of changes that is kept for later. To make one, add changes to a set, review the set, and save it as a plan.",
    "En plan er et endringssett som er lagret til senere. Du lager en ved å legge endringer i et sett, se over settet og lagre det som plan.",
  ],
  noPlans: ["There are no plans.", "Det finnes ingen planer."],
  planCount: ["Plans: {count}", "Planer: {count}"],
  allPlans: ["All plans", "Alle planer"],
  planNotFound: [
    "This plan does not exist, or it reaches outside your part of the organization.",
    "Planen finnes ikke, eller den går utenfor din del av organisasjonen.",
  ],
  DRAFT: ["Draft", "Utkast"],
  SCHEDULED: ["Scheduled", "Planlagt"],
  APPLIED: ["Applied", "Gjennomført"],
  FAILED: ["Failed", "Mislyktes"],
  planTitle: ["Title", "Tittel"],
  planTitleHint: ["It becomes the reason in the history.", "Den blir begrunnelsen i historikken."],
  planTime: ["Set for", "Satt til"],
  savedBy: ["Saved by", "Lagret av"],
  storedAs: ["In the history", "I historikken"],
  planChanges: ["The plan's changes", "Endringene i planen"],
  changeNumber: ["No.", "Nr."],
  renameTo: ["Rename {name} to {newName}", "Endre navn fra {name} til {newName}"],
  reorderUnder: ["Change the order under {name}", "Endre rekkefølgen under {name}"],
  planToday: ["What it would do today", "Dette ville den gjort i dag"],
  planChangesNothing: [
    "Nothing. The tree is as the plan says already.",
    "Ingenting. Treet er allerede slik planen sier.",
  ],
  treesHint: [
    "The changed units are in bold, under the units above them. A unit that moves takes those below it along.",
    "Enhetene som endres, står med fet skrift under enhetene over dem. En enhet som flyttes, tar med seg dem under.",
  ],
  treesCut: [
    "Units that are changed or move along, and are not shown here: {count}",
    "Enheter som endres eller flyttes med, og som ikke vises her: {count}",
  ],
  planFailed: [
    "Nothing was applied at the plan's time, because:",
    "Ingenting ble gjennomført da tiden kom, fordi:",
  ],
  planWouldFail: [
    "As it is, the plan would be refused:",
    "Slik planen er, ville den blitt avvist:",
  ],
  ifSavedAgain: [
    "If you save it again, it will do this:",
    "Hvis du lagrer den på nytt, vil den gjøre dette:",
  ],
  planFailedBanner: [
    "A plan failed, and nothing of it was applied: {title}",
    "En plan mislyktes, og ingenting i den ble gjennomført: {title}",
  ],
  plansFailedBanner: [
    "{count} plans failed, and nothing of them was applied. {list}",
    "{count} planer mislyktes, og ingenting i dem ble gjennomført. {list}",
  ],
  saveAsPlan: ["Save as a plan", "Lagre som plan"],
  savePlan: ["Save the plan", "Lagre planen"],
  saveAsNewPlan: ["Save as a new plan", "Lagre som ny plan"],
  planChangedMeanwhile: [
    "The plan has been changed, applied or deleted meanwhile. Look at it again, or save this as a new plan.",
    "Planen er endret, gjennomført eller slettet i mellomtiden. Se på den igjen, eller lagre dette som en ny plan.",
  ],
  applyOn: ["Apply it on (optional)", "Gjennomfør den (valgfritt)"],
  applyOnHint: ["Without a date it is a draft.", "Uten dato er den et utkast."],
  applyAtClock: ["At the time", "Klokken"],
  applyAtClockHint: ["In the time zone {zone}.", "I tidssonen {zone}."],
  scheduleText: [
    "It is applied with the rights that you have then. If they or the tree no longer allow all of it, nothing is applied.",
    "Den gjennomføres med rettighetene du har da. Hvis de eller treet ikke lenger tillater alt i den, blir ingenting gjennomført.",
  ],
  planSaved: ["The plan is saved as a draft.", "Planen er lagret som utkast."],
  planScheduled: ["The plan is scheduled.", "Planen er lagret med tidspunkt."],
  schedulePlan: ["Set the time or title", "Sett tidspunkt eller tittel"],
  changePlan: ["Change the plan", "Endre planen"],
  setInUse: [
    "A plan is changed in your set of changes, and that is in use. Apply it, save it or empty it first.",
    "En plan endres i endringssettet ditt, og det er i bruk. Gjennomfør, lagre eller tøm det først.",
  ],
  changingPlan: [
    "You are changing a plan. Changes in it: {count}",
    "Du endrer en plan. Endringer i den: {count}",
  ],
  changingPlanText: [
    "To add to the plan, close this and add changes to the set. The plan stays as it was until you save it.",
    "Vil du legge til noe i planen, lukker du dette og legger endringer i settet. Planen er uendret til du lagrer den.",
  ],
  keepPlan: ["Keep the plan as it was", "Behold planen som den var"],
  applyNow: ["Apply now", "Gjennomfør nå"],
  applyPlanTitle: ["Apply {title}", "Gjennomfør {title}"],
  applyPlanText: [
    "It is applied whole, with your rights, and not again later.",
    "Den gjennomføres i sin helhet, med dine rettigheter, og ikke igjen senere.",
  ],
  deletePlanTitle: ["Delete the plan {title}", "Slett planen {title}"],
  deletePlanText: [
    "None of its changes will be applied. This cannot be undone.",
    "Ingen av endringene i den blir gjennomført. Dette kan ikke angres.",
  ],
  deleteAppliedPlanText: [
    "What it has done to the tree stays.",
    "Det den har gjort med treet, blir stående.",
  ],
  planDeleted: ["The plan is deleted.", "Planen er slettet."],

  // Affiliations.
  affiliationId: ["Affiliated with", "Tilknyttet"],
  affiliationHint: [
    "A second tie, such as the region of an association's chapter. Leave it empty for none.",
    "En ekstra tilhørighet, for eksempel regionen til et lag i en landsforening. La feltet stå tomt for ingen.",
  ],
  chooseAffiliation: [
    "Choose a unit from the list, or empty the field.",
    "Velg en enhet fra listen, eller tøm feltet.",
  ],
  affiliate: ["Set affiliation", "Sett tilknytning"],
  affiliateTitle: ["The affiliation of {name}", "Tilknytningen til {name}"],
  affiliateWith: ["Affiliate {name} with {other}", "Knytt {name} til {other}"],
  clearAffiliation: ["Clear the affiliation of {name}", "Fjern tilknytningen til {name}"],
  affiliationOrgtreeId: ["Affiliation's orgtree id", "Tilknytningens orgtree-id"],
  affiliationExternalId: ["Affiliation's external id", "Tilknytningens eksterne id"],
  affiliationName: ["Affiliation's name", "Tilknytningens navn"],
  affiliates: ["Affiliated units", "Tilknyttede enheter"],
  affiliateCount: ["Affiliated units: {count}", "Tilknyttede enheter: {count}"],
  activityFrom: ["Activity from", "Aktivitet fra"],
  activityTo: ["Activity to", "Aktivitet til"],
  activityInAll: ["Activity in all", "Aktivitet i alt"],
  withoutAffiliates: ["This unit and those below it", "Denne enheten og dem under"],
  totalWithAffiliates: ["With all their affiliates", "Med alle deres tilknyttede"],
  affiliatesReportElsewhere: [
    "Each activity counts once. To Bufdir, an affiliated unit is reported where it stands in the tree.",
    "Hver aktivitet telles én gang. Til Bufdir rapporteres en tilknyttet enhet der den står i treet.",
  ],
  withAffiliates: [
    "Also the units affiliated with it, at most as coordinator",
    "Også enhetene som er tilknyttet den, høyst som koordinator",
  ],
  scopeWithAffiliates: ["{scope}, with affiliates", "{scope}, med tilknyttede"],
};
