"""A system clock that jumps, by libfaketime."""
import glob
import unittest

from rig import GAIN, IN_CONTROL, Rig


class Clocks(Rig):
    def set_clock(self, name, offset):
        (self.folder / "next").write_text(offset + "\n")
        (self.folder / "next").replace(self.folder / name)

    def on_clock(self, name):
        self.set_clock(name, "+0")
        return {
            "LD_PRELOAD": glob.glob("/usr/lib/*/faketime/libfaketimeMT.so.1")[0],
            "FAKETIME_TIMESTAMP_FILE": str(self.folder / name),
            "FAKETIME_NO_CACHE": "1",
            "FAKETIME_DONT_FAKE_MONOTONIC": "1",
        }

    def test_an_hour_either_way_gives_no_stale_u_and_the_loop_heals(self):
        self.deploy(GAIN, on_fault="zero")
        set_point = self.pipe("r")
        self.serve()
        self.party(
            "sensor",
            "--y",
            "0",
            "--r",
            "r",
            folders=["sensor", "reference"],
            env=self.on_clock("encryptors"),
        )
        self.party("actuator", "--u", "/dev/null", env=self.on_clock("actuators"))
        set_point(5)
        self.wait_for(IN_CONTROL, 10)
        jumps = (
            ("+1h", "encryptors", "actuators"),
            ("+0", "actuators", "encryptors"),
            ("-1h", "encryptors", "actuators"),
            ("+0", "actuators", "encryptors"),
        )
        for r, (offset, first, second) in enumerate(jumps, 1):
            self.set_clock(first, offset)
            self.wait_for(["fault"], 0)
            start = len(self.rows())
            set_point(r)
            self.wait(lambda: self.rows("sensor")[-1]["r1"] == str(r), "the reference has r")
            self.wait(
                lambda: self.text("actuator.err").count("clock is 3.6e+03 s") >= r, "it says so"
            )
            self.set_clock(second, offset)
            self.wait_for(IN_CONTROL, 2 * r)
            self.assertEqual({row["u1"] for row in self.rows()[start:]}, {"0", str(2 * r)})


if __name__ == "__main__":
    unittest.main()
