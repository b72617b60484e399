# A seed server's config.yaml, for its state folder. Edits apply within a second,
# except those under bus and log.format. docs/settings.md lists every setting.
schema_version: 1

# What players see. The default is the host name.
#name: Seed server

# Only peers with the same phrase see and get the games.
#party: correct horse battery staple

# Other nodes, for a network that drops multicast.
#peers: [192.168.1.10]

# Where peers connect, over UDP and TCP. A port that is named here never gives way to another.
listen: ":7478"

# The organiser's page and the API. Reach them with: ssh -L 7477:127.0.0.1:7477 SERVER
http: 127.0.0.1:7477

public:
  # The guests' page, with the wall screen and the clients to download.
  #listen: ":80"
  clients: /usr/share/lanspread/clients

transfer:
  # In Mbit/s; 0 is no limit.
  upload_mbit: 0

library:
  # Files hashed at once: 1 for a spinning disk, up to 4 for a fast SSD.
  hash_workers: 2

# An existing NATS server or cluster, in place of `lanspread bus`.
#bus:
#  url: tls://nats1.lan:4222,tls://nats2.lan:4222
#  credentials: nats.creds
#  ca: nats-ca.pem

log:
  # text or json
  format: text
