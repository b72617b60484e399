# deploy/release runs nfpm with this file, in a folder that it has filled.
name: lanspread
arch: ${ARCH}
version: ${VERSION}
version_schema: none
section: net
priority: optional
maintainer: The Lanspread project
description: |
  Gets games onto every PC of a LAN party
  A seed server, its systemd units, and the clients that guests download from it.
depends: [systemd | systemd-sysusers, systemd | systemd-tmpfiles]
suggests: [unrar]

contents:
  - { src: lanspread, dst: /usr/bin/lanspread, file_info: { mode: 0755 } }
  - { src: deploy/systemd/lanspread-*.service, dst: /lib/systemd/system/ }
  - { src: deploy/systemd/lanspread.target, dst: /lib/systemd/system/ }
  - { src: deploy/systemd/lanspread-.service.d/10-common.conf, dst: /lib/systemd/system/lanspread-.service.d/ }
  - { src: deploy/systemd/sysusers.conf, dst: /usr/lib/sysusers.d/lanspread.conf }
  - { src: deploy/systemd/tmpfiles.conf, dst: /usr/lib/tmpfiles.d/lanspread.conf }
  - { src: deploy/sysctl.conf, dst: /usr/lib/sysctl.d/60-lanspread.conf }
  - { src: deploy/config.example.yaml, dst: /usr/share/lanspread/ }
  - { src: clients, dst: /usr/share/lanspread/clients, type: tree }
  - { src: README.md, dst: /usr/share/doc/lanspread/ }
  - { src: docs, dst: /usr/share/doc/lanspread/docs, type: tree }
  - { src: NOTICES.txt, dst: /usr/share/doc/lanspread/copyright }

scripts:
  postinstall: deploy/debian/postinst
  preremove: deploy/debian/prerm
  postremove: deploy/debian/postrm
