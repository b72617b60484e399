# A seed server in split mode: GAMES=/srv/games docker compose up -d --build
# User 1000 must be able to read that folder, and to write it for downloads.
name: lanspread

x-common: &common
  build:
    context: ../..
    dockerfile: deploy/container/Containerfile
  # mDNS needs the real network, and the services meet the bus on its loopback.
  network_mode: host
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  volumes: ["state:/state"]

x-with-games: &with-games
  <<: *common
  volumes: ["state:/state", "${GAMES:?set GAMES to the games folder}:/games"]

services:
  bus:
    <<: *common
    command: [bus]
  discovery:
    <<: *common
    command: [service, discovery]
  transfer:
    <<: *with-games
    command: [service, transfer]
  library:
    <<: *with-games
    command: [service, library]
  installer:
    <<: *with-games
    command: [service, installer]
  gateway:
    <<: *common
    command: [service, gateway]
    volumes: ["state:/state", "${GAMES}:/games:ro"]

volumes:
  state:
