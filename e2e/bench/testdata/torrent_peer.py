"""One libtorrent peer of a benchmark. It looks for nobody by itself.

torrent_peer.py make FOLDER TORRENT
torrent_peer.py join TORRENT GAMES IP [PEER_IP...]   connects once a line arrives on stdin
"""
import os
import sys

import libtorrent as lt

PORT = 6881
# With the default settings, the best that was found for a room.
PIECE_SIZE = 64 << 10


def make(folder, torrent):
    files = lt.file_storage()
    lt.add_files(files, folder)
    maker = lt.create_torrent(files, PIECE_SIZE, lt.create_torrent.v1_only)
    lt.set_piece_hashes(maker, os.path.dirname(folder))
    with open(torrent, "wb") as out:
        out.write(lt.bencode(maker.generate()))


def join(torrent, games, ip, *peers):
    session = lt.session({
        "listen_interfaces": f"{ip}:{PORT}",
        "enable_dht": False, "enable_lsd": False, "enable_upnp": False, "enable_natpmp": False,
        "dht_bootstrap_nodes": "", "enable_outgoing_utp": False, "enable_incoming_utp": False,
        "alert_mask": lt.alert.category_t.status_notification,
    })
    params = lt.add_torrent_params()
    params.ti, params.save_path = lt.torrent_info(torrent), games
    params.flags &= ~(lt.torrent_flags.paused | lt.torrent_flags.auto_managed)
    handle = session.add_torrent(params)

    def wait_for(*states):
        while handle.status().state not in states:
            session.wait_for_alert(500)
            session.pop_alerts()

    wait_for(lt.torrent_status.downloading, lt.torrent_status.seeding)
    print("ready", flush=True)
    sys.stdin.readline()
    for peer in peers:
        handle.connect_peer((peer, PORT))
    wait_for(lt.torrent_status.seeding)
    print("done", flush=True)
    sys.stdin.read()


{"make": make, "join": join}[sys.argv[1]](*sys.argv[2:])
