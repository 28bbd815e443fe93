"""Live inputs and outputs, against peers on loopback and pseudo-terminals."""

import base64
import contextlib
import functools
import operator
import os
import socket
import ssl
import subprocess
import threading
import time

import pytest
from harness import PATIENCE_S, Site, free_port, refusal, run, running, wait_until, write_site
from receiver_kit import WEEK_S, msm4, pack, rtcm3, rtcm3_frames

DATE = "2024-01-10"
START_S = 2296 * WEEK_S + 3 * 86400
PASSWORD = "s3cr@t:word"


def epochs(count, first=0):
    cells = [(sat, 2) for sat in range(1, 9)]
    return b"".join(
        msm4(1074, (START_S + i) % WEEK_S * 1000, cells) for i in range(first, first + count)
    )


def seconds(listener, count):
    return [listener.next().header.gps_ns // 10**9 - START_S for _ in range(count)]


def rover(folder, url, **keys):
    site = Site(folder, {"rover r": {"input": url, "date": DATE, **keys}})
    return site, site.listen("observations/r", "Observations")


def quiet_alarms(site):
    listener = site.listen("alarm/r", "Alarm")
    return lambda: listener.until(lambda alarm: alarm.kind == alarm.INPUT_QUIET)[-1]


class Server:
    """Gives each connection to `serve`, and keeps it open unless that closes it."""

    def __init__(self, serve):
        self.socket = socket.create_server(("127.0.0.1", 0))
        self.port = self.socket.getsockname()[1]
        self.times, self.clients, self.serve = [], [], serve
        threading.Thread(target=self.accept, daemon=True).start()

    def accept(self):
        with contextlib.suppress(OSError):
            for _ in range(50):
                client = self.socket.accept()[0]
                self.times.append(time.monotonic())
                self.clients.append(client)
                with contextlib.suppress(OSError):
                    self.clients.append(self.serve(client) or client)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.socket.shutdown(socket.SHUT_RDWR)
        for one in (self.socket, *self.clients):
            one.close()


def read_until(client, end):
    text = b""
    while end not in text:
        more = client.recv(1)
        if not more:
            raise OSError(f"closed after {text!r}")
        text += more
    return text


def caster(answer, requests=None, wrap=lambda client: client):
    def serve(client):
        client = wrap(client)
        request = read_until(client, b"\r\n\r\n")
        if requests is not None:
            requests.append(request)
        client.sendall(answer)
        return client
    return Server(serve)


def chunked(data, size=37):
    pieces = [data[at:at + size] for at in range(0, len(data), size)]
    return b"".join(b"%x\r\n%s\r\n" % (len(piece), piece) for piece in pieces)


HTTP = b"HTTP/1.1 200 OK\r\nContent-Type: gnss/data\r\n"


@pytest.mark.parametrize("answer", [
    b"ICY 200 OK\r\n" + epochs(5),
    b"ICY 200 OK\r\n\r\n" + epochs(5),
    b"ICY 200 OK\r\nServer: some caster\r\n\r\n" + epochs(5),
    HTTP + b"\r\n" + epochs(5),
    HTTP + b"Transfer-Encoding: chunked\r\n\r\n" + chunked(epochs(5)),
], ids=["version 1", "blank line", "headers", "version 2", "chunked"])
def test_an_ntrip_stream_arrives_whole_and_nothing_is_sent_back(tmp_path, answer):
    requests = []
    with caster(answer, requests) as server:
        site, heard = rover(tmp_path, f"ntrip://me:{PASSWORD}@127.0.0.1:{server.port}/MOUNT")
        with site.run():
            assert seconds(heard, 5) == [0, 1, 2, 3, 4]
        assert server.clients[0].recv(100) == b""
    assert requests[0].startswith(b"GET /MOUNT HTTP/1.1\r\n")
    assert b"User-Agent: NTRIP " in requests[0]
    assert b"Basic " + base64.b64encode(f"me:{PASSWORD}".encode()) in requests[0]
    # A listener that joins late hears the stream when it has gone quiet and been opened again.
    assert f", {5 * len(requests)} records used, 0 damaged" in site.log()
    assert "s3cr" not in site.log()


@pytest.mark.parametrize("answer, cause", [
    (b"SOURCETABLE 200 OK\r\n\r\nSTR;A;\r\nENDSOURCETABLE\r\n", "no such mountpoint"),
    (b"HTTP/1.1 200 OK\r\nContent-Type: gnss/sourcetable\r\n\r\nSTR;A;\r\n", "no such mountpoint"),
    (b"HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\n\r\n", "no such mountpoint"),
    (b"HTTP/1.0 401 Unauthorized\r\n\r\n", "refused the user name or password"),
    (b"ERROR - Bad Password\r\n", "refused the user name or password"),
], ids=["table 1", "table 2", "404", "401", "old refusal"])
def test_a_source_table_or_a_refusal_is_not_a_stream(tmp_path, answer, cause):
    with caster(answer + epochs(3)) as server:
        site, _ = rover(tmp_path, f"ntrip://me:{PASSWORD}@127.0.0.1:{server.port}/MOUNT")
        with site.run():
            wait_until(lambda: "trying again" in site.log(), "the refusal")
    assert cause in site.log() and "0 records used" in site.log()
    assert "s3cr" not in site.log()


def test_tls_is_used_and_an_unknown_certificate_is_refused(tmp_path):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    subprocess.run(
        ["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256",
         "-nodes", "-subj", "/CN=caster", "-addext", "subjectAltName=IP:127.0.0.1",
         "-keyout", key, "-out", certificate], check=True, capture_output=True,
    )
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, key)
    requests = []
    answer = HTTP + b"Transfer-Encoding: chunked\r\n\r\n" + chunked(epochs(400), 1000)
    with caster(answer, requests, lambda client: tls.wrap_socket(client, True)) as server:
        url = f"ntrips://me:{PASSWORD}@127.0.0.1:{server.port}/MOUNT"
        site, _ = rover(tmp_path, url)
        with site.run():
            wait_until(lambda: "certificate" in site.log(), "the refusal")
        assert not requests
        site, heard = rover(tmp_path, f"{url}?ca_file={certificate}")
        with site.run():
            assert seconds(heard, 400) == list(range(400))


@pytest.mark.parametrize("line", [
    "input = ntrip://me:s3cret@127.0.0.1:99999/A",
    "input = ntrip://me:s3cret@127.0.0.1",
    "input = ntrp://me:s3cret@127.0.0.1/A",
    "input = ntrip://me:s3cret/A",
    "input = ntrip://me:s3cret@127.0.0.1/A?x=1",
    "rtcm3 = ntrips://me:s3cret@127.0.0.1/A",
    "inptu = ntrip://me:s3cret@127.0.0.1/A",
])
def test_a_mistyped_address_is_refused_without_its_password(tmp_path, line):
    site = write_site(tmp_path, {"station s": {"input": "tcp://127.0.0.1:9"}})
    site.write_text(site.read_text() + line + "\n")
    answer = refusal("check", site)
    assert "site.ini:3" in answer and "s3cret" not in answer


def test_tcp_is_opened_again_and_the_wait_doubles_though_each_connection_succeeds(tmp_path):
    def serve(client):
        client.sendall(epochs(2, 2 * len(server.times) - 2))
        client.close()
    with Server(serve) as server:
        site, heard = rover(tmp_path, f"tcp://127.0.0.1:{server.port}")
        with site.run():
            assert seconds(heard, 8) == list(range(8))
    waits = [later - earlier for earlier, later in zip(server.times, server.times[1:])]
    assert waits[0] > 0.45 and waits[1] > 0.95 and waits[2] > 1.95


def test_an_open_but_silent_input_is_alarmed_and_opened_again(tmp_path):
    speak = threading.Event()

    def serve(client):
        if len(server.times) == 1:
            client.sendall(epochs(1))  # held by the decoder until the stream closes
        elif speak.wait(PATIENCE_S):
            client.sendall(epochs(3, 1))
    with Server(serve) as server:
        site, _ = rover(tmp_path, f"tcp://127.0.0.1:{server.port}", quiet_s=0.5)
        alarm = quiet_alarms(site)
        with site.run():
            raised = alarm()
            assert raised.active and raised.subject == f"tcp://127.0.0.1:{server.port}"
            wait_until(lambda: len(server.times) > 1, "the second connection")
            assert "INPUT_QUIET" not in site.log()
            server.serve = lambda client: client.sendall(epochs(3, 1))
            speak.set()
            assert not alarm().active


def test_a_slow_caster_gets_its_full_time_after_a_wait(tmp_path):
    """The second attempt begins 0.5 s after the first is given up, and 0.5 s before the next."""
    def serve(client):
        if len(server.times) == 2:
            time.sleep(0.6)
            client.sendall(epochs(3))
    with Server(serve) as server:
        site, heard = rover(tmp_path, f"tcp://127.0.0.1:{server.port}", quiet_s=1)
        with site.run():
            assert seconds(heard, 3) == [0, 1, 2]


def keep_sending(send, heard):
    """Nothing says when a port that only listens has been opened."""
    for first in range(0, 3000, 3):
        send(epochs(3, first))
        if heard.socket.poll(50):
            break
    got = seconds(heard, 3)
    assert got == list(range(got[0], got[0] + 3))


@pytest.mark.parametrize("host", ["127.0.0.1", "239.255.21.1"])
def test_udp_and_multicast(tmp_path, host):
    port = free_port(socket.SOCK_DGRAM)
    site, heard = rover(tmp_path, f"udp://{host}:{port}?interface=127.0.0.1")
    with socket.socket(type=socket.SOCK_DGRAM) as sender, site.run():
        sender.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, socket.inet_aton("127.0.0.1"))
        sender.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_TTL, 0)
        keep_sending(lambda data: sender.sendto(data, (host, port)), heard)


@contextlib.contextmanager
def plugged(link):
    ours, theirs = os.openpty()
    link.symlink_to(os.ttyname(theirs))
    try:
        yield ours
    finally:
        link.unlink()
        os.close(theirs)
        os.close(ours)


def test_a_serial_receiver_can_be_unplugged_and_plugged_in_again(tmp_path):
    site, heard = rover(tmp_path, f"serial://{tmp_path}/tty:38400", quiet_s=1)
    alarm = quiet_alarms(site)
    with site.run():
        for _ in range(2):
            assert alarm().active
            while heard.socket.poll(0):
                heard.next()
            with plugged(tmp_path / "tty") as port:
                os.set_blocking(port, False)
                keep_sending(lambda data: os.write(port, data), heard)
                assert not alarm().active


def test_an_unplugged_receiver_makes_no_files_and_does_not_fill_the_log(tmp_path):
    site = Site(tmp_path, {"station r": {
        "input": f"serial://{tmp_path}/tty", "quiet_s": 0.1, "position": "35 129 10",
        "rtcm2": "out.rtcm2", "rtcm3": "out.rtcm3",
    }})
    with site.run():
        wait_until(lambda: "no data from" in site.log(), "the alarm")
        time.sleep(1.6)  # two more attempts, and sixteen more periods of quiet
    assert {path.name for path in tmp_path.iterdir()} == {"site.ini", "log"}
    assert site.log().count("cannot open the port") == 2  # once itself, once in the alarm


def sentences(count, first=0):
    texts = [b"GPGGA,0000%02d,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,," % second
             for second in range(first, first + count)]
    return b"".join(b"$%s*%02X\r\n" % (one, functools.reduce(operator.xor, one)) for one in texts)


def test_a_receiver_that_has_gone_back_to_nmea_is_alarmed(tmp_path):
    def serve(client):
        if len(server.times) == 1:
            client.sendall(epochs(3))
            client.close()
        for first in range(0, 60, 3):
            client.sendall(sentences(3, first))
            time.sleep(0.1)
    with Server(serve) as server:
        site, _ = rover(tmp_path, f"tcp://127.0.0.1:{server.port}", quiet_s=1.2)
        alarm = quiet_alarms(site)
        with site.run():
            assert alarm().active
    assert "bytes arrive, but no measurements" in site.log()


def test_a_replayed_stream_moves_to_the_date_that_it_states(tmp_path):
    date = rtcm3(pack((12, 1013), (12, 0), (16, 60318), (17, 86383), (5, 0), (8, 18)))
    with Server(lambda client: client.sendall(epochs(2) + date + epochs(3, 2))) as server:
        site, heard = rover(tmp_path, f"tcp://127.0.0.1:{server.port}", date="2024-03-06")
        with site.run():
            assert seconds(heard, 5) == [8 * WEEK_S, 8 * WEEK_S + 1, 2, 3, 4]


def test_raw_data_is_read_though_nmea_comes_first(tmp_path):
    def serve(client):
        for data in (sentences(3), epochs(1), sentences(1), epochs(3, 1)):
            client.sendall(data)
            time.sleep(0.1)
    with Server(serve) as server:
        url = f"tcp://127.0.0.1:{server.port}"
        site = Site(tmp_path, {"rover r": {"input": url, "date": DATE}})
        heard = site.listen("observations/r", "Observations")
        with site.run():
            assert seconds(heard, 4) == [0, 1, 2, 3]


def test_live_data_with_no_date_is_dated_by_the_clock(tmp_path):
    now_s = round(time.time()) - 315964800
    with Server(lambda client: client.sendall(epochs(3, now_s - START_S))) as server:
        site = Site(tmp_path, {"rover r": {"input": f"tcp://127.0.0.1:{server.port}"}})
        heard = site.listen("observations/r", "Observations")
        with site.run():
            assert heard.next().header.gps_ns == now_s * 10**9


# Outputs


def ask(port, request):
    client = socket.create_connection(("127.0.0.1", port), PATIENCE_S)
    client.sendall(request.encode())
    return client


def read_all(client):
    with client:
        return client.makefile("rb").read()


@contextlib.contextmanager
def station(folder, **outputs):
    """A live station, and a function that gives it more epochs."""
    with Server(lambda client: None) as server:
        site = Site(folder, {"station s": {
            "input": f"tcp://127.0.0.1:{server.port}", "date": DATE, "position": "35 129 10",
            "quiet_s": 60, "wait_s": 0, **outputs,
        }})
        with site.run():
            wait_until(lambda: server.clients, "sensord")
            yield site, lambda *which: server.clients[0].sendall(epochs(*which))


def test_the_caster_lists_guards_and_serves_its_mountpoints(tmp_path):
    port = free_port()
    outputs = {"rtcm3": f"ntrip://me:s3cret@:{port}/THREE", "rtcm2": f"ntrip://:{port}/TWO"}
    right, wrong = (
        f"Authorization: Basic {base64.b64encode(b'me:' + word).decode()}\r\n"
        for word in (b"s3cret", b"s3cres")
    )
    two = "Ntrip-Version: Ntrip/2.0\r\n"
    with station(tmp_path, **outputs) as (site, give):
        table = read_all(ask(port, "GET / HTTP/1.0\r\n\r\n"))
        assert table.startswith(b"SOURCETABLE 200 OK") and table.endswith(b"ENDSOURCETABLE\r\n")
        assert b"STR;THREE;THREE;RTCM 3.3;" in table and b"STR;TWO;TWO;RTCM 2.3;" in table
        for request, status in [
            ("GET /THREE HTTP/1.0\r\n", 401), (f"GET /THREE HTTP/1.0\r\n{wrong}", 401),
            (f"GET /FOUR HTTP/1.1\r\n{two}", 404), ("SOURCE word /THREE\r\n", 400),
        ]:
            assert read_all(ask(port, request + "\r\n")).startswith(b"HTTP/1.1 %d" % status)

        old = ask(port, f"GET /THREE HTTP/1.0\r\n{right}\r\n")
        new = ask(port, f"GET /THREE HTTP/1.1\r\n{two}{right}\r\n")
        assert read_until(old, b"\n") == b"ICY 200 OK\r\n"
        assert b"Transfer-Encoding: chunked" in read_until(new, b"\r\n\r\n")
        give(3)
        size = int(read_until(new, b"\r\n"), 16)
        frame = old.recv(size, socket.MSG_WAITALL)
        assert rtcm3_frames(frame) == [(1005, frame)]
        assert read_until(new, frame + b"\r\n") == frame + b"\r\n"
        listening = subprocess.getoutput(f"grep ':{port:04X} 00000000:0000 0A' /proc/net/tcp")
        assert listening.split()[1] == f"0100007F:{port:04X}"
    assert "s3cret" not in site.log()


def test_every_kind_of_output_carries_the_same_bytes(tmp_path):
    tcp_port, ntrip_port = free_port(), free_port()
    with socket.socket(type=socket.SOCK_DGRAM) as udp, plugged(tmp_path / "tty") as serial:
        udp.bind(("127.0.0.1", 0))
        udp.settimeout(PATIENCE_S)
        outputs = [
            "out.rtcm3", f"tcp://:{tcp_port}", f"udp://127.0.0.1:{udp.getsockname()[1]}",
            f"serial://{tmp_path}/tty:9600", f"ntrip://me:word@:{ntrip_port}/A",
        ]
        relayed = tmp_path / "relayed"
        relay = ["str2str", "-in", f"ntrip://me:word@127.0.0.1:{ntrip_port}/A", "-out", relayed]
        quietly = {"stderr": subprocess.DEVNULL}
        with station(tmp_path, rtcm3=outputs) as (_, give), running(*relay, **quietly):
            ask(tcp_port, "").close()  # a rover that has gone must not harm the rest
            tcp = ask(tcp_port, "")
            for first in range(0, 600, 2):
                give(2, first)
                time.sleep(0.1)
                if relayed.exists() and relayed.stat().st_size:
                    break
        written = (tmp_path / "out.rtcm3").read_bytes()
        frames = [frame for _, frame in rtcm3_frames(written)]
        assert [udp.recv(2000) for _ in frames] == frames
        assert os.read(serial, len(written)) == written[:4095]
        assert read_all(tcp) == written
        assert relayed.read_bytes() and relayed.read_bytes() in written


def test_a_port_in_use_is_named(tmp_path):
    with Server(lambda client: None) as taken:
        site = Site(tmp_path, {"station s": {
            "input": f"serial://{tmp_path}/tty", "rtcm2": f"tcp://:{taken.port}",
        }})
        answer = run("run", site.path, status=1).stderr
    assert f"tcp://127.0.0.1:{taken.port}: cannot listen: address already in use" in answer
