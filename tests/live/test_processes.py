"""Processes that die, links that are slow, and an operator."""
import signal
import socket
import stat
import struct
import subprocess
import unittest

from rig import (
    BUILD,
    GAIN,
    IN_CONTROL,
    PARTY,
    PI,
    PLANT_SIDE,
    TS,
    Rig,
    delay_line,
    free_port,
    listens,
)


class Processes(Rig):
    def close_loop(self, *actuator_flags, r="1"):
        y, u = (f"udp://127.0.0.1:{free_port()}" for _ in range(2))
        self.plant(y, u)
        self.parties(y, r, u, *actuator_flags)

    def test_each_of_the_four_is_killed_under_a_settled_pi(self):
        self.deploy(PI)
        set_point = self.pipe("r")
        self.serve()
        self.close_loop(r="r")
        set_point(1)
        self.wait_for(IN_CONTROL, 2, ticks=30)
        first = len(self.rows())
        for name in ("server", *PLANT_SIDE):
            self.kill(name)
            if name != "actuator":
                self.wait_for(["fault"])
            self.start(name)
            self.wait_for(IN_CONTROL, ticks=20)
        self.assertLess(max(abs(float(row["u1"]) / 2 - 1) for row in self.rows()[first:]), 0.01)
        self.assertEqual(self.metric("actuator", "failed_checks_total"), 0)
        self.assertEqual(stat.S_IMODE((self.folder / "actuator.csv").stat().st_mode), 0o600)

    def test_a_round_trip_of_three_samples_keeps_the_sample_rate(self):
        port = free_port()
        self.deploy(PI)
        self.serve(listen=f"tcp://127.0.0.1:{port}")
        self.wait(lambda: listens(port), "the server listens")
        self.controller = f"tcp://127.0.0.1:{delay_line(port, 1.55 * TS)}"
        self.parties("0", "1", "/dev/null")

        def u_ramps_at_every_tick():
            rows = [
                row for row in self.rows()[-25:] if row["status"] == "late" and row["age"] == "3"
            ]
            steps = [float(b["u1"]) - float(a["u1"]) for a, b in zip(rows, rows[1:])]
            return len(steps) == 24 and all(abs(step - 0.125) < 1e-6 for step in steps)

        self.wait(u_ramps_at_every_tick, "25 results in 25 ticks")

    def test_parties_on_different_servers_find_each_other(self):
        self.deploy(GAIN)
        self.controller = "ipc://first,ipc://second"
        self.serve("first", "ipc://first")
        self.serve("second", "ipc://second")
        self.parties("0", "1", "/dev/null")
        self.wait_for(IN_CONTROL, 2)
        self.kill("first")
        self.wait(lambda: self.metric("second", "server_steps_total") > 0, "the second takes over")
        self.start("first")
        self.wait(lambda: self.text("first.err").count("listening") == 2, "the first is back")
        self.kill("sensor")
        self.wait_for(["fault"])
        self.start("sensor")
        self.wait_for(IN_CONTROL, 2)

    def test_manual_mode_outlives_a_restart_and_sigterm_is_safe(self):
        self.deploy(PI, on_fault="zero", u_max=4)
        manual = self.pipe("manual")
        self.serve()
        self.parties("1", "1", "u.txt", "--manual", "manual")
        manual("5")
        self.wait_for(["manual"], 4)
        self.assertEqual(self.kill("actuator", signal.SIGTERM), 0)
        self.assertRegex(self.text("u.txt"), r"4 manual 0\n0 stopped \d+\n$")
        self.start("actuator")
        self.wait_for(["manual"], 4)
        manual("3\nrubbish\n1 2")
        self.wait_for(["manual"], 3)
        manual("auto")
        self.wait_for(IN_CONTROL, 3)

    def test_new_gains_take_over_at_sighup(self):
        self.deploy(GAIN, max_outage=100)
        self.serve()
        self.parties("0", "1", "/dev/null")
        self.wait_for(IN_CONTROL, 2)
        first = len(self.rows())
        self.deploy(GAIN, "--update", controller=3, max_outage=100)
        for name in ("actuator", "server", "reference"):
            self.processes[name].send_signal(signal.SIGHUP)
        self.wait_to_hear("actuator", "send SIGHUP to the sensor")
        self.processes["sensor"].send_signal(signal.SIGHUP)
        self.wait_for(IN_CONTROL, 3)
        self.assertNotIn("fault", [row["status"] for row in self.rows()[first:]])
        self.deploy(GAIN, "--force")
        self.processes["actuator"].send_signal(signal.SIGHUP)
        self.wait_to_hear("actuator", "another identity")
        self.wait_for(IN_CONTROL, 3)

    def test_bad_datagrams_are_counted_and_a_dead_sensor_gives_the_safe_action(self):
        port = free_port()
        self.deploy(GAIN, on_fault="zero")
        self.serve()
        self.party(
            "actuator",
            "--y",
            f"udp://127.0.0.1:{port}",
            "--r",
            "1",
            "--u",
            "/dev/null",
            folders=PLANT_SIDE,
        )
        with socket.socket(type=socket.SOCK_DGRAM) as sensor:

            def feed(*datagrams):
                for datagram in datagrams:
                    sensor.sendto(datagram, ("127.0.0.1", port))
                return self.rows()[-1:] and self.rows()[-1]["u1"] == "1"

            self.wait(lambda: feed(struct.pack("<d", 0.5)), "u = 1")
            feed(b"", b"x" * 60000, struct.pack("<d", float("nan")), struct.pack("<d", 11))
        self.wait(lambda: self.metric("actuator", 'bad_samples_total.*"y"') == 4, "four are bad")
        self.wait_for(["fault"], 0)
        self.wait_to_hear("actuator", "The sensor has no good sample")

    def test_a_lying_server_gets_nothing_applied(self):
        for lie in (["shift"], ["replay"], ["shift", "disguise"], ["replay", "disguise"]):
            self.deploy(GAIN, "--force", on_fault="zero")
            self.start("server", BUILD / "tests/lying_server", "cloud", self.controller, TS, *lie)
            self.parties("0", "1", "/dev/null")
            if "replay" in lie:
                self.wait_for(IN_CONTROL, 2, ticks=30)
                self.kill("actuator")
                self.start("actuator")
            first = len(self.rows())
            if "disguise" in lie:
                self.wait_for(["stopped"])
                self.kill("actuator", signal.SIGTERM)
                self.start("actuator")
                self.wait_for(["stopped"])
            else:
                (self.folder / "actuator.prom").unlink(missing_ok=True)
                self.wait(lambda: self.metric("actuator", "dropped_messages_total") > 20, "it lies")
            self.assertEqual({row["u1"] for row in self.rows()[first:]}, {"0"})
            self.tearDown()

    def test_a_mistake_exits_with_2_before_anything_is_written(self):
        def refused(words, *arguments):
            result = subprocess.run(
                [PARTY, *arguments], cwd=self.folder, capture_output=True, text=True, timeout=60
            )
            self.assertEqual((result.returncode, result.stdout), (2, ""), arguments)
            self.assertIn(words, result.stderr)

        usual = ["actuator", "--u", "-", "--controller", self.controller]
        for keys, words in (
            ({"verify": False}, "--trust-cloud"),
            ({"max_outage": 0}, "max_outage"),
            ({"Ts": None}, "Ts"),
            ({"gamma": 0.5}, "gamma is below 1"),
        ):
            self.deploy(
                {key: value for key, value in {**GAIN, **keys}.items() if value is not None},
                "--force",
            )
            refused(words, *usual)
        self.deploy(GAIN, "--force", on_fault="zero")
        refused("not an endpoint", "actuator", "--u", "-", "--controller", "5555")
        for words, *more in (
            ("no option --why", "--why"),
            ("needs a SOURCE", "--y"),
            ("enctrack serve", "cloud"),
            ("DIR/sensor", "."),
            ("second folder", "actuator"),
            ("sensor needs --y", "sensor"),
            ("the reference's folder", "--r", "1"),
            ("letters", "--loop", "a/b"),
            ("outside its range", "reference", "--r", "11"),
            ("--state", "--state", "/dev/null/x"),
            ("no log", "--log", "model.json"),
            ("Cannot write", "--metrics", "no/such"),
        ):
            refused(words, *usual, *more)
        for address, words in (
            ("1,2", "2 numbers, not 1"),
            ("nowhere", "No such file"),
            (".", "folder"),
            ("http://127.0.0.1", "Expected numbers"),
            ("udp://127.0.0.1", "HOST:PORT"),
            ("udp://127.0.0.1:99999", "port"),
            ("serial:model.json", "not a serial port"),
            ("serial:x?speed=1", "takes baud"),
            ("modbus://127.0.0.1:1/coil/1", "holding"),
            ("modbus://127.0.0.1:1/holding/65535", "register"),
            ("mqtt://127.0.0.1:1/a/#", "TOPIC"),
            ("modbus://127.0.0.1:1/input/0?type=int32", "float32"),
        ):
            refused(words, *usual, "sensor", "--y", address)
        (self.folder / "actuator/actuator.state").write_text("{}")
        refused("Remove it", *usual)
        (self.folder / "actuator/actuator.state").unlink()
        self.party("actuator", "--u", "/dev/null")
        self.wait_for(["fault"])
        refused("Another actuator is running", *usual)


if __name__ == "__main__":
    unittest.main()
