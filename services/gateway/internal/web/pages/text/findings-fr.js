/** @type {import("./findings.js").Wordings} */
export const fr = {
  service_down: ["Une partie de Lanspread est arrêtée : {subject}", "Relancez Lanspread."],
  not_examined: ["{subject} n’a pas répondu", "Réessayez dans un instant."],
  mixed_versions: ["{subject} a une autre version", "Relancez tous les services."],
  config_file: ["config.yaml contient une erreur", "Corrigez la ligne indiquée."],
  public_page: ["La page des invités ne fonctionne pas", "Vérifiez son adresse et son dossier dans les réglages."],
  api_exposed: ["Cette page est accessible en clair depuis le réseau", "Laissez le réglage http sur 127.0.0.1."],
  no_endpoint: ["Les autres PC ne sont pas recherchés", "Relancez Lanspread."],
  loopback_only: [
    "Seuls les programmes de ce PC peuvent se connecter",
    "Videz le port pour les autres PC dans les réglages.",
  ],
  interface: [
    "Interface réseau {subject}",
    "Elle n’a pas reçu d’adresse par DHCP. Si les autres en ont une, vérifiez son câble.",
  ],
  no_network: ["Ce PC n’est sur aucun réseau", "Branchez le câble ou connectez-vous au Wi-Fi."],
  multicast_off: ["La recherche automatique des PC est désactivée", "Ajoutez un PC par son adresse sous Joueurs."],
  multicast_failed: [
    "La recherche automatique des PC ne fonctionne pas ici",
    "Ajoutez un PC par son adresse sous Joueurs.",
  ],
  multicast_works: ["Les autres PC sont trouvés automatiquement"],
  multicast_blocked: [
    "Le réseau bloque la recherche automatique",
    "Autorisez le port UDP 5353 et désactivez l’IGMP snooping du switch, ou ajoutez les PC par leur adresse.",
  ],
  multicast_silent: [
    "Aucun PC n’a encore été trouvé automatiquement",
    "Si Lanspread tourne déjà ailleurs, ajoutez ce PC par son adresse sous Joueurs.",
  ],
  peer_unreachable: ["{subject} est injoignable", "Vérifiez l’adresse, le port et le pare-feu de ce PC."],
  other_party: ["Un PC a une autre phrase secrète", "S’il fait partie de la LAN, saisissez la même sur les deux."],
  shared_key: ["Deux PC ont la même clé", "L’un en prendra une nouvelle dès qu’ils se joindront."],
  connection_refused: ["Une connexion a été refusée", "Vérifiez quel Lanspread tourne sur ce PC."],
  listening: ["À l’écoute des autres PC sur {subject}"],
  other_port: ["Le port habituel est occupé", "Pour saisir l’adresse de ce PC, il faut le port ci-dessous."],
  socket_buffers: ["Les tampons réseau sont assez grands"],
  "socket_buffers.warning": ["De petits tampons réseau peuvent freiner les transferts", "Pour les agrandir :"],
  inbound_unknown: [
    "On ne sait pas encore si les autres PC joignent celui-ci",
    "S’ils n’apparaissent pas, autorisez Lanspread dans le pare-feu.",
  ],
  inbound_open: ["Les autres PC joignent celui-ci"],
  inbound_blocked: ["Les autres PC ne joignent pas celui-ci", "Autorisez Lanspread dans le pare-feu."],
  signatures_unreadable: [
    "Les signatures sont illisibles",
    "Restaurez le fichier, ou supprimez-le et signez de nouveau.",
  ],
  index_not_stored: [
    "Chaque démarrage doit relire tous les jeux",
    "Libérez de la place dans le dossier de jeux, ou autorisez Lanspread à y écrire.",
  ],
  catalog_unreadable: ["Le catalogue est illisible", "Placez une copie intacte dans {subject}."],
  covers_unreadable: ["Les jaquettes sont illisibles", "Placez une copie intacte dans {subject}."],
  catalog_rows_skipped: ["Des lignes du catalogue ont été ignorées", "Corrigez leur game_id."],
  games_folder_away: [
    "Le dossier de jeux est introuvable",
    "Branchez son disque, ou choisissez-en un autre dans les réglages.",
  ],
  not_watching: [
    "Les changements du dossier de jeux mettent des minutes à apparaître",
    "Analysez le dossier de jeux après un changement.",
  ],
  ignored_folder: [
    "Le dossier {subject} est ignoré",
    "Si c’est un jeu, utilisez « Ajouter un jeu » dans la bibliothèque.",
  ],
  game_unreadable: ["Impossible d’analyser {subject}", "Vérifiez les droits de son dossier et le disque."],
  stored_manifest_unusable: ["La liste des fichiers de {subject} est inutilisable"],
  package_unfinished: ["{subject} est incomplet et n’est pas partagé", "Laissez finir le programme qui le copie."],
  package_unusable: ["{subject} ne peut pas être partagé"],
  link_left_out: [
    "{subject} est partagé sans l’un de ses liens",
    "S’il est nécessaire, remplacez-le par le fichier lui-même.",
  ],
  version_unknown: ["La version de {subject} est inconnue", "Écrivez sa date sous la forme AAAAMMJJ dans version.ini."],
  recovering: ["Nettoyage après une interruption"],
  queue_not_saved: ["La file d’attente ne survivra pas à un redémarrage", "Libérez de la place sur le disque système."],
  recovery_failed: [
    "{subject} n’a pas pu être remis en ordre après une interruption",
    "Corrigez la cause ; toute action sur ce jeu réessaiera.",
  ],
  free_space: ["Il reste de la place pour les jeux"],
  "free_space.warning": [
    "La place pour les jeux manque",
    "Désinstallez et supprimez des jeux, ou choisissez un disque plus grand.",
  ],
  file_system: [
    "Le disque du dossier de jeux convient mal",
    "Choisissez un dossier sur un disque NTFS, APFS ou Linux.",
  ],
};
