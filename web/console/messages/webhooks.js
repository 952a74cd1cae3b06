// The texts for webhooks.

export const WEBHOOKS = {
  // The list.
  webhooks: ["Webhooks", "Webhooker"],
  webhooksText: [
    "A webhook sends each change in the tree to another system, in order. What cannot be delivered waits, and nothing is lost.",
    "En webhook sender hver endring i treet til et annet system, i rekkefølge. Det som ikke kan leveres, venter, og ingenting går tapt.",
  ],
  noWebhooks: ["There is no webhook.", "Det finnes ingen webhook."],
  webhookOn: ["On", "På"],
  webhookOff: ["Off", "Av"],
  webhookFailing: ["Failing", "Feiler"],
  backlog: ["Changes waiting", "Endringer som venter"],
  atLeast: ["{count} or more", "{count} eller flere"],
  lastDelivery: ["Last delivery", "Siste levering"],
  lastError: ["Last error", "Siste feil"],
  failingSince: ["Failing since", "Har feilet siden"],
  nextAttempt: ["Next attempt", "Neste forsøk"],
  changeKinds: ["Kinds of change", "Typer endring"],

  // By the API's `lastError`.
  failure_STATUS: ["The receiver answered {code}.", "Mottakeren svarte {code}."],
  failure_REDIRECT: [
    "The receiver answered {code}, a redirect. Give the address that it leads to.",
    "Mottakeren svarte {code}, en omdirigering. Oppgi adressen den leder til.",
  ],
  failure_410: [
    "The receiver answered 410: it wants no more.",
    "Mottakeren svarte 410: den vil ikke ha mer.",
  ],
  failure_TIMEOUT: ["No answer came in 15 seconds.", "Det kom ikke noe svar på 15 sekunder."],
  failure_DNS: ["The name in the address was not found.", "Navnet i adressen ble ikke funnet."],
  failure_CONNECTION: [
    "The connection was refused or broken off.",
    "Forbindelsen ble avvist eller brutt.",
  ],
  failure_TLS: [
    "No secure connection could be made. Check the receiver's certificate.",
    "Det gikk ikke å lage en sikker forbindelse. Kontroller sertifikatet til mottakeren.",
  ],
  failure_ADDRESS_NOT_ALLOWED: [
    "The address is in a network that the server may not send to.",
    "Adressen ligger i et nettverk som serveren ikke får sende til.",
  ],
  failure_EVENTS_UNREADABLE: [
    "The stored changes cannot be read. Tell whoever runs the server.",
    "De lagrede endringene kan ikke leses. Si fra til den som drifter serveren.",
  ],

  // Creating one.
  newWebhook: ["New webhook", "Ny webhook"],
  webhookUrlHint: [
    "Whoever runs the other system gives you this. It starts with https://.",
    "Du får den av dem som drifter det andre systemet. Den begynner med https://.",
  ],
  chooseChangeKind: ["Choose at least one kind of change.", "Velg minst én type endring."],
  sendHistory: ["Send all earlier changes first", "Send alle tidligere endringer først"],
  signingSecret: ["Secret", "Hemmelighet"],
  signingSecretReady: ["The secret is ready", "Hemmeligheten er klar"],
  signingSecretHint: [
    "The other system checks with it that each message is from here. Keep it as you would a password. It is not shown again.",
    "Det andre systemet bruker den til å kontrollere at hver melding kommer herfra. Oppbevar den som et passord. Den vises ikke igjen.",
  ],

  // The buttons.
  sendTest: ["Send a test message", "Send en testmelding"],
  sendingTest: ["Sending the test message…", "Sender testmeldingen …"],
  testDelivered: ["The receiver took the test message.", "Mottakeren tok imot testmeldingen."],
  testFailed: ["The test message was not delivered", "Testmeldingen ble ikke levert"],
  retryNow: ["Try again now", "Prøv igjen nå"],
  turnOn: ["Turn on", "Slå på"],
  turnOff: ["Turn off", "Slå av"],
  webhookResumed: ["It goes on from where it stopped.", "Den fortsetter der den stoppet."],
  webhookPaused: [
    "It is off. Changes wait until it is turned on.",
    "Den er slått av. Endringene venter til den slås på.",
  ],
  changeAddress: ["Change the address", "Endre adressen"],
  newSigningSecret: ["New secret", "Ny hemmelighet"],
  newSigningSecretText: [
    "The old secret works for another 24 hours. The other system must have the new one by then.",
    "Den gamle hemmeligheten virker i 24 timer til. Innen da må det andre systemet ha fått den nye.",
  ],
  deleteWebhook: ["Delete the webhook?", "Slette webhooken?"],
  deleteWebhookText: [
    "The changes that are waiting will not be sent. To stop it for a while, turn it off instead.",
    "Endringene som venter, blir ikke sendt. Slå den heller av hvis den bare skal stå en stund.",
  ],
  webhookDeleted: ["The webhook was deleted.", "Webhooken ble slettet."],

  // The log, by the API's actions and causes.
  WEBHOOK_CREATED: ["A webhook to {origin} was made", "En webhook til {origin} ble laget"],
  WEBHOOK_UPDATED: [
    "A webhook was changed. It sends to {origin}, and is {state}",
    "En webhook ble endret. Den sender til {origin}, og er {state}",
  ],
  WEBHOOK_SECRET_ROTATED: [
    "The webhook to {origin} got a new secret",
    "Webhooken til {origin} fikk ny hemmelighet",
  ],
  WEBHOOK_DELETED: ["The webhook to {origin} was deleted", "Webhooken til {origin} ble slettet"],
  WEBHOOK_DISABLED: [
    "The webhook to {origin} was turned off",
    "Webhooken til {origin} ble slått av",
  ],
  cause_GONE: ["The receiver asked for that.", "Mottakeren ba om det."],
  cause_KEPT_FAILING: ["It had failed for three days.", "Den hadde feilet i tre dager."],
};
