"""Real processes on loopback. Nothing here passes or fails on a time: tests wait for conditions."""
import csv
import json
import os
import queue
import re
import signal
import socket
import subprocess
import tempfile
import threading
import time
import unittest
from pathlib import Path

BUILD = Path(os.environ["ENCTRACK_BUILD"])
ENCTRACK = BUILD / "bin/enctrack"
PARTY = BUILD / "bin/enctrack-party"
TS = 0.02
PLANT_SIDE = ("sensor", "reference", "actuator")
IN_CONTROL = ("ok", "late", "saturated")

# x+ = 0.8 x + 0.1 u, so a settled loop has u = 2 r. It bears a delay of many samples.
PI = {
    "Ts": TS,
    "range": 10,
    "verify": True,
    "max_outage": 15,
    "controller": {"A": 1, "B": 1, "C": 0.125, "D": 0.5},
    "plant": {"A": 0.8, "B": 0.1, "C": 1},
}
GAIN = {"Ts": TS, "range": 10, "verify": True, "max_outage": 15, "controller": 2}


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def delay_line(target, seconds):
    """Listens on a port that it returns, and passes bytes to `target` that much later."""
    listener = socket.create_server(("127.0.0.1", 0))

    def take(source, line):
        try:
            while data := source.recv(1 << 16):
                line.put((time.monotonic() + seconds, data))
        except OSError:
            pass
        line.put((0, b""))

    def give(line, sink):
        try:
            while (item := line.get())[1]:
                time.sleep(max(0, item[0] - time.monotonic()))
                sink.sendall(item[1])
        except OSError:
            pass
        sink.close()

    def accept():
        while True:
            ends = listener.accept()[0], socket.create_connection(("127.0.0.1", target))
            for source, sink in (ends, ends[::-1]):
                line = queue.SimpleQueue()
                sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                threading.Thread(target=take, args=(source, line), daemon=True).start()
                threading.Thread(target=give, args=(line, sink), daemon=True).start()

    threading.Thread(target=accept, daemon=True).start()
    return listener.getsockname()[1]


class Rig(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        self.controller = "ipc://server"
        self.commands, self.processes = {}, {}

    def tearDown(self):
        for name in list(self.processes):
            self.kill(name)

    def deploy(self, model, *flags, **keys):
        (self.folder / "model.json").write_text(json.dumps({**model, **keys}))
        subprocess.run(
            [ENCTRACK, "deploy", "model.json", "--out", ".", *flags],
            cwd=self.folder,
            check=True,
            capture_output=True,
        )

    def start(self, name, *command, env=None):
        """With no command, it starts that process again."""
        command, env = self.commands[name] = (command, env) if command else self.commands[name]
        with open(self.folder / f"{name}.err", "a") as messages:
            self.processes[name] = subprocess.Popen(
                [str(word) for word in command],
                cwd=self.folder,
                stdin=subprocess.DEVNULL,
                stdout=messages,
                stderr=messages,
                env={**os.environ, **(env or {})},
            )

    def kill(self, name, how=signal.SIGKILL):
        process = self.processes.pop(name)
        process.send_signal(how)
        return process.wait()

    def serve(self, name="server", listen=None):
        self.start(
            name,
            ENCTRACK,
            "serve",
            "cloud",
            "--listen",
            listen or self.controller,
            "--metrics",
            f"{name}.prom",
        )

    def party(self, name, *flags, folders=None, env=None):
        self.start(
            name,
            PARTY,
            *(folders or [name]),
            "--controller",
            self.controller,
            "--log",
            f"{name}.csv",
            "--metrics",
            f"{name}.prom",
            *flags,
            env=env,
        )

    def parties(self, y, r, u, *actuator_flags, env=None):
        self.party("sensor", "--y", y, env=env)
        self.party("reference", "--r", r, env=env)
        self.party("actuator", "--u", u, *actuator_flags, env=env)

    def plant(self, y, u):
        self.start("plant", ENCTRACK, "plant", "model.json", "--y", y, "--u", u)

    def pipe(self, name):
        """Makes a named pipe, and returns a function that sends it a line."""
        os.mkfifo(self.folder / name)
        descriptor = os.open(self.folder / name, os.O_RDWR)
        self.addCleanup(os.close, descriptor)
        return lambda line: os.write(descriptor, f"{line}\n".encode())

    def text(self, name):
        path = self.folder / name
        return path.read_text() if path.exists() else ""

    def rows(self, name="actuator"):
        return list(csv.DictReader(self.text(f"{name}.csv").split("\n")[:-1]))

    def metric(self, name, pattern):
        found = re.search(rf"^enctrack_{pattern}\S* (\S+)$", self.text(f"{name}.prom"), re.M)
        return float(found[1]) if found else 0

    def wait(self, condition, what):
        end = time.monotonic() + 60
        while not condition():
            if time.monotonic() > end:
                said = "".join(f"{name}:\n{self.text(name + '.err')}" for name in self.commands)
                self.fail(f"never: {what}\n{said}{self.rows()[-3:]}")
            time.sleep(TS)

    def wait_for(self, statuses, u=None, ticks=5, name="actuator", band=1e-3):
        """Waits for that many new rows in a row with such a status, and that u."""
        first = len(self.rows(name))

        def holds():
            rows = self.rows(name)[first:][-ticks:]
            return len(rows) == ticks and all(
                row["status"] in statuses
                and (u is None or abs(float(row["u1"] or "nan") - u) < band)
                for row in rows
            )

        self.wait(holds, f"{statuses} with u = {u}")

    def wait_to_hear(self, name, words):
        self.wait(lambda: words in self.text(f"{name}.err"), f"{name} says {words}")
