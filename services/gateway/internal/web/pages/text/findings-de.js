/** @type {import("./findings.js").Wordings} */
export const de = {
  service_down: ["Ein Teil von Lanspread läuft nicht: {subject}", "Starte Lanspread neu."],
  not_examined: ["{subject} hat nichts gemeldet", "Versuche es gleich noch einmal."],
  mixed_versions: ["{subject} hat eine andere Version", "Starte alle Dienste neu."],
  must_upgrade: ["{subject} hat ein neueres Lanspread", "Aktualisiere Lanspread auf diesem PC."],
  peer_must_upgrade: ["{subject} hat ein älteres Lanspread", "Auf jenem PC muss Lanspread aktualisiert werden."],
  config_file: ["config.yaml enthält einen Fehler", "Korrigiere die genannte Zeile."],
  public_page: ["Die Seite für Gäste funktioniert nicht", "Prüfe ihre Adresse und ihren Ordner in den Einstellungen."],
  api_exposed: ["Diese Seite ist unverschlüsselt aus dem Netz erreichbar", "Lass die Einstellung http auf 127.0.0.1."],
  no_endpoint: ["Es wird nicht nach anderen PCs gesucht", "Starte Lanspread neu."],
  loopback_only: [
    "Nur Programme auf diesem PC können sich verbinden",
    "Leere in den Einstellungen den Port für andere PCs.",
  ],
  interface: [
    "Netzwerkanschluss {subject}",
    "Er hat keine Adresse per DHCP bekommen. Haben die anderen eine, prüfe sein Kabel.",
  ],
  no_network: ["Dieser PC ist in keinem Netz", "Stecke das Kabel ein oder verbinde dich mit dem WLAN."],
  multicast_off: [
    "Die automatische Suche nach PCs ist aus",
    "Füge unter Mitspieler einen PC über seine Adresse hinzu.",
  ],
  multicast_failed: [
    "Die automatische Suche nach PCs funktioniert hier nicht",
    "Füge unter Mitspieler einen PC über seine Adresse hinzu.",
  ],
  multicast_works: ["Andere PCs werden automatisch gefunden"],
  multicast_blocked: [
    "Das Netz blockiert die automatische Suche",
    "Erlaube UDP-Port 5353 und schalte IGMP-Snooping am Switch aus, oder füge PCs über ihre Adresse hinzu.",
  ],
  multicast_silent: [
    "Bisher wurde kein PC automatisch gefunden",
    "Läuft Lanspread schon woanders, füge jenen PC unter Mitspieler über seine Adresse hinzu.",
  ],
  peer_unreachable: ["{subject} ist nicht erreichbar", "Prüfe Adresse, Port und die Firewall jenes PCs."],
  other_party: ["Ein PC hat eine andere Party-Passphrase", "Gehört er dazu, stelle auf beiden dieselbe ein."],
  shared_key: ["Zwei PCs haben denselben Schlüssel", "Einer nimmt einen neuen, sobald sie einander erreichen."],
  connection_refused: ["Eine Verbindung wurde abgelehnt", "Prüfe, welches Lanspread auf jenem PC läuft."],
  listening: ["Wartet unter {subject} auf andere PCs"],
  other_port: ["Der übliche Port ist belegt", "Wer die Adresse dieses PCs eintippt, braucht den Port unten."],
  socket_buffers: ["Die Netzwerkpuffer sind groß genug"],
  "socket_buffers.warning": ["Kleine Netzwerkpuffer können schnelle Transfers bremsen", "So werden sie größer:"],
  inbound_unknown: [
    "Ob andere PCs diesen erreichen, ist noch unbekannt",
    "Erscheinen sie nicht, erlaube Lanspread in der Firewall.",
  ],
  inbound_open: ["Andere PCs erreichen diesen"],
  inbound_blocked: ["Andere PCs erreichen diesen nicht", "Erlaube Lanspread in der Firewall."],
  signatures_unreadable: [
    "Die Signaturen lassen sich nicht lesen",
    "Stelle die Datei wieder her, oder lösche sie und signiere neu.",
  ],
  index_not_stored: [
    "Jeder Start muss alle Spiele neu einlesen",
    "Schaffe Platz im Spieleordner oder erlaube Lanspread, dort zu schreiben.",
  ],
  catalog_unreadable: ["Der Katalog lässt sich nicht lesen", "Lege eine intakte Kopie nach {subject}."],
  covers_unreadable: ["Die Cover lassen sich nicht lesen", "Lege eine intakte Kopie nach {subject}."],
  catalog_rows_skipped: ["Zeilen des Katalogs wurden ausgelassen", "Korrigiere dort game_id."],
  games_folder_away: [
    "Der Spieleordner ist nicht da",
    "Schließe sein Laufwerk an oder wähle in den Einstellungen einen anderen.",
  ],
  not_watching: [
    "Änderungen im Spieleordner fallen erst nach Minuten auf",
    "Lies den Spieleordner nach einer Änderung neu ein.",
  ],
  ignored_folder: [
    "Der Ordner {subject} wird ignoriert",
    "Ist er ein Spiel, nimm „Spiel hinzufügen“ in der Bibliothek.",
  ],
  game_unreadable: ["{subject} lässt sich nicht einlesen", "Prüfe die Rechte seines Ordners und das Laufwerk."],
  stored_manifest_unusable: ["Die Dateiliste von {subject} ist unbrauchbar"],
  package_unfinished: [
    "{subject} ist unvollständig und wird nicht geteilt",
    "Lass das Programm fertig werden, das es kopiert.",
  ],
  package_unusable: ["{subject} lässt sich nicht teilen"],
  link_left_out: [
    "{subject} wird ohne eine Verknüpfung geteilt",
    "Wird sie gebraucht, ersetze sie durch die Datei selbst.",
  ],
  version_unknown: ["Die Version von {subject} ist unbekannt", "Schreibe ihr Datum als JJJJMMTT in version.ini."],
  recovering: ["Nach einer Unterbrechung wird aufgeräumt"],
  queue_not_saved: ["Die Warteschlange übersteht keinen Neustart", "Schaffe Platz auf dem Systemlaufwerk."],
  recovery_failed: [
    "{subject} ließ sich nach einer Unterbrechung nicht aufräumen",
    "Behebe die Ursache; jede Aktion an dem Spiel versucht es erneut.",
  ],
  free_space: ["Für Spiele ist Platz frei"],
  "free_space.warning": [
    "Der Platz für Spiele wird knapp",
    "Deinstalliere und lösche Spiele oder wähle ein größeres Laufwerk.",
  ],
  file_system: [
    "Das Laufwerk des Spieleordners eignet sich schlecht",
    "Wähle einen Ordner auf einem NTFS-, APFS- oder Linux-Laufwerk.",
  ],
};
