// The texts for the header, signing in, settings and problems.

export const GENERAL = {
  // The header and general texts.
  skipToContent: ["Skip to content", "Hopp til innhold"],
  sections: ["Sections", "Sider"],
  tree: ["Tree", "Tre"],
  report: ["Report", "Rapport"],
  files: ["Files", "Filer"],
  access: ["Access", "Tilgang"],
  organizations: ["Organizations", "Organisasjoner"],
  otherLanguage: ["Norsk", "English"],
  signOut: ["Sign out", "Logg ut"],
  retry: ["Try again", "Prøv igjen"],
  done: ["Done", "Ferdig"],
  cancel: ["Cancel", "Avbryt"],
  show: ["Show", "Vis"],
  none: ["None", "Ingen"],
  andMore: ["and {count} more", "og {count} til"],
  offline: [
    "The connection to the server is lost. What you see may be out of date. Trying again…",
    "Forbindelsen til serveren er brutt. Det du ser, kan være utdatert. Prøver igjen …",
  ],
  noOrganization: [
    "You have no access to any organization yet. Ask an admin for an invitation, or to give “{subject}” a role.",
    "Du har ikke tilgang til noen organisasjon ennå. Be en administrator om en invitasjon, eller om å gi «{subject}» en rolle.",
  ],
  unknownOrganization: [
    "There is no such organization that you may see.",
    "Organisasjonen finnes ikke, eller du har ikke tilgang til den.",
  ],
  newOrganization: ["New organization", "Ny organisasjon"],
  slug: ["Short name for links", "Kortnavn til lenker"],
  slugHint: [
    "Lower-case letters a–z, digits and hyphens.",
    "Små bokstaver a–z, sifre og bindestrek.",
  ],
  changes: ["Changes", "Endringer"],
  settings: ["Settings", "Innstillinger"],
  playground: ["Playground", "Utforsk API-et"],
  choose: ["Choose…", "Velg …"],
  showMore: ["Show more ({count} left)", "Vis flere ({count} igjen)"],
  filter: ["Filter", "Filter"],

  // Signing in.
  signIn: ["Sign in", "Logg inn"],
  signInWithProvider: ["Sign in with your account", "Logg inn med kontoen din"],
  signInFailed: ["Signing in failed: {cause}", "Innloggingen mislyktes: {cause}"],
  token: ["Token", "Tilgangsnøkkel"],
  tokenHint: [
    "Paste a token from “orgtree token”, or the link that “orgtree demo” prints.",
    "Lim inn en nøkkel fra «orgtree token», eller lenken som «orgtree demo» skriver ut.",
  ],
  useToken: ["Use the token", "Bruk nøkkelen"],
  notAToken: [
    "That is not a token. One starts with eyJ, and an API key with orgtree_key_.",
    "Dette er ikke en tilgangsnøkkel. En tilgangsnøkkel begynner med eyJ, og en API-nøkkel med orgtree_key_.",
  ],
  signInExpired: [
    "Your sign-in has expired. Sign in again to go on; what you typed is kept.",
    "Innloggingen er utløpt. Logg inn igjen for å fortsette. Det du har skrevet, er tatt vare på.",
  ],
  tokenRejected: [
    "The server did not accept the token. {reason}",
    "Serveren godtok ikke nøkkelen. {reason}",
  ],
  renewalFailed: ["It could not be renewed: {cause}", "Den kunne ikke fornyes: {cause}"],

  // Settings.
  locale: ["Sort names as in", "Sorter navn som på"],
  localeHint: [
    "With numbers by value, “Lag 2” comes before “Lag 10”.",
    "Med tall etter verdi kommer «Lag 2» før «Lag 10».",
  ],
  norwegian: ["Norwegian", "Norsk"],
  northernSami: ["Northern Sami", "Nordsamisk"],
  english: ["English", "Engelsk"],
  numbersByValue: ["{alphabet}, with numbers by value", "{alphabet}, med tall etter verdi"],
  timeZone: ["Time zone", "Tidssone"],
  timeZoneHint: [
    "It decides where a day ends, and times are shown in it.",
    "Den avgjør når en dag slutter, og klokkeslett vises i den.",
  ],
  settingsSaved: ["The settings are saved.", "Innstillingene er lagret."],

  // Problems, by the API's code. Any other is shown with the server's own message.
  UNAVAILABLE: [
    "The server did not answer. What you typed is kept; try again shortly.",
    "Serveren svarte ikke. Det du har skrevet, er beholdt. Prøv igjen om litt.",
  ],
  UNAUTHENTICATED: [
    "You were signed out. Try again once you have signed in.",
    "Du ble logget ut. Prøv igjen når du har logget inn.",
  ],
  STALE: [
    "Someone has changed this meanwhile. Close this, look again, and retry.",
    "Noen har endret dette i mellomtiden. Lukk dialogen, se over endringen og prøv igjen.",
  ],
  DELETE_REQUIRES_NO_CHILDREN: [
    "It cannot be deleted while it has units below it ({count}). You can archive it instead.",
    "Enheten kan ikke slettes så lenge den har enheter under seg ({count}). Du kan arkivere den i stedet.",
  ],
  NODE_HAS_AFFILIATES: [
    "It cannot be deleted while other units are affiliated with it. You can archive it instead.",
    "Enheten kan ikke slettes så lenge andre enheter er tilknyttet den. Du kan arkivere den i stedet.",
  ],
  NODE_HAS_ACTIVITIES: [
    "It cannot be deleted, because activity is recorded on it. You can archive it instead.",
    "Enheten kan ikke slettes fordi det er registrert aktivitet på den. Du kan arkivere den i stedet.",
  ],
};
