"""The loop through a real Modbus server, MQTT broker and serial line, each of which dies once."""
import shutil
import signal
import socket
import struct
import subprocess
import sys
import unittest
from pathlib import Path

from pymodbus.client import ModbusTcpClient

from rig import GAIN, IN_CONTROL, PI, PLANT_SIDE, Rig, free_port, listens


class Devices(Rig):
    def setUp(self):
        super().setUp()
        self.port = free_port()

    def settles_and_heals(self, r=1):
        self.wait_for(IN_CONTROL, 2 * r, band=0.02)
        self.kill("device")
        self.wait_for(["fault"])
        self.start("device")
        self.wait_for(IN_CONTROL, 2 * r, band=0.02, ticks=20)

    def start_modbus(self):
        self.start(
            "device", sys.executable, Path(__file__).with_name("modbus_server.py"), self.port
        )
        self.wait(lambda: listens(self.port), "the Modbus server listens")
        return f"modbus://127.0.0.1:{self.port}"

    def registers(self, first, count):
        with ModbusTcpClient("127.0.0.1", port=self.port) as client:
            return client.read_holding_registers(first, count=count, slave=1).registers

    def set_registers(self, first, values):
        with ModbusTcpClient("127.0.0.1", port=self.port) as client:
            client.write_registers(first, list(values), slave=1)

    def test_modbus(self):
        self.deploy(PI)
        self.serve()
        device = self.start_modbus()
        self.plant(f"{device}/holding/0", f"{device}/holding/2")
        self.parties(f"{device}/input/0", "1", f"{device}/holding/2?status=10")
        self.settles_and_heals()
        self.assertAlmostEqual(
            struct.unpack(">f", struct.pack(">2H", *self.registers(2, 2)))[0], 2, 1
        )
        heartbeat = self.registers(11, 1)
        self.wait(lambda: self.registers(10, 1) == [0] and self.registers(11, 1) != heartbeat, "ok")
        self.processes["device"].send_signal(signal.SIGSTOP)
        self.wait_for(["fault"], ticks=40)
        self.processes["device"].send_signal(signal.SIGCONT)
        self.wait_for(IN_CONTROL)

    def test_modbus_formats_and_the_u_that_is_read_back(self):
        self.deploy(PI, u0=1)
        self.serve()
        device = self.start_modbus()
        self.set_registers(0, [65536 - 250, *struct.unpack("<2H", struct.pack("<f", -1.5)), 7000])
        self.party(
            "actuator",
            "--y",
            f"{device}/holding/0?type=int16&scale=0.01&offset=1",
            "--r",
            f"{device}/holding/1?words=low",
            "--u",
            f"{device}/holding/3?type=uint16&scale=0.001",
            folders=PLANT_SIDE,
        )
        self.wait_for(IN_CONTROL, 7)
        self.assertEqual([self.rows()[-1][key] for key in ("y1", "r1")], ["-1.5", "-1.5"])
        self.assertEqual(self.registers(3, 1), [7000])

    def start_broker(self):
        (self.folder / "broker.conf").write_text(
            f"listener {self.port} 127.0.0.1\nallow_anonymous true\nset_tcp_nodelay true\n"
        )
        self.start("device", shutil.which("mosquitto", path="/usr/sbin"), "-c", "broker.conf")
        self.wait(lambda: listens(self.port), "the broker listens")
        return f"mqtt://127.0.0.1:{self.port}"

    def publish(self, topic, message):
        subprocess.run(
            [
                "mosquitto_pub",
                "-h",
                "127.0.0.1",
                "-p",
                str(self.port),
                "-r",
                "-t",
                topic,
                "-m",
                message,
            ],
            check=True,
        )

    def test_mqtt(self):
        self.deploy(PI)
        self.serve()
        device = self.start_broker()
        self.publish("tank/r", "1.5")
        self.publish("tank/y", "3")
        self.parties(f"{device}/tank/y", f"{device}/tank/r", f"{device}/tank/u")
        self.wait(lambda: [row for row in self.rows("reference") if row["r1"]], "the retained r")
        self.wait_to_hear("sensor", "no good sample")
        self.assertEqual({row["y1"] for row in self.rows("sensor")}, {""})
        self.plant(f"{device}/tank/y", f"{device}/tank/u")
        self.settles_and_heals(r=1.5)

    def test_one_serial_port_carries_both_y_and_u(self):
        self.deploy(PI)
        self.serve()
        self.start("device", "socat", "pty,link=board,raw,echo=0", "pty,link=host,raw,echo=0")
        self.wait((self.folder / "host").exists, "the ports exist")
        self.plant("serial:board", "serial:board")
        self.party(
            "actuator",
            "--y",
            "serial:host?baud=9600",
            "--r",
            "1",
            "--u",
            "serial:host",
            folders=PLANT_SIDE,
        )
        self.wait_for(IN_CONTROL, 2, band=0.02)
        self.kill("device", signal.SIGTERM)
        self.wait_for(["fault"])
        self.start("device")
        self.wait_for(IN_CONTROL, 2, band=0.02, ticks=20)

    def test_a_file_is_played_at_a_line_a_tick_and_a_silent_device_stalls_nothing(self):
        self.deploy(GAIN)
        (self.folder / "r.txt").write_bytes(b"\xef\xbb\xbf1\r\n\r\nr\r\n2\r\n3")
        self.serve()
        with socket.create_server(("127.0.0.1", self.port)):
            self.parties(
                "0", "r.txt", "/dev/null", "--manual", f"modbus://127.0.0.1:{self.port}/holding/0"
            )
            self.wait_for(IN_CONTROL, 6, ticks=40)
            self.wait_to_hear("actuator", "--manual: Cannot read the registers")
        self.wait(lambda: self.metric("reference", "bad_samples_total") == 1, "one line is bad")


if __name__ == "__main__":
    unittest.main()
