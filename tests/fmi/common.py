"""What the tests of the FMUs share. The plain loop here owes nothing to enctrack."""
import json
import os
import struct
import subprocess
import tempfile
import unittest
import zipfile
from pathlib import Path
from xml.etree import ElementTree

BUILD = Path(os.environ["ENCTRACK_BUILD"])
TANK = json.loads(Path("tests/cli/tank.json").read_text())


def plain_inputs(steps, setpoint=1.0):
    """The tank's PI around x+ = (x + u)/2."""
    x = total = 0.0
    inputs = []
    for _ in range(steps):
        inputs.append(setpoint - x + total / 4)
        total += setpoint - x
        x = (x + inputs[-1]) / 2
    return inputs


class FmuCase(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def command(self, *words, status=0):
        done = subprocess.run([BUILD / "bin/enctrack", *words], capture_output=True, text=True)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def model(self, **changes):
        path = self.folder / "model.json"
        path.write_text(json.dumps({k: v for k, v in (TANK | changes).items() if v is not None}))
        return path

    def export(self, *flags, name="tank", **changes):
        path = self.folder / f"{name}.fmu"
        self.command("fmu", self.model(**changes), "--out", path, "--force", *flags)
        return path

    def unpack(self, fmu):
        """Returns the folder, whose name needs escapes in a URI, and the description."""
        folder = Path(tempfile.mkdtemp(prefix="50% \u00e9\u6c34 ", dir=self.folder))
        with zipfile.ZipFile(fmu) as archive:
            archive.extractall(folder)
        return folder, ElementTree.parse(folder / "modelDescription.xml").getroot()

    def drive(self, fmu, steps=40, period=0.1, setpoint=1, status=0, windows=False, env=None):
        """Runs importer.c, and returns its rows of u and the status, and its log."""
        folder, description = self.unpack(fmu)
        program, binary = [BUILD / "tests/fmu_importer"], "linux64/enctrack.so"
        uri = (folder / "resources").as_uri()
        if windows:
            program, binary = ["wine", BUILD / "windows/bin/fmu_importer.exe"], "win64/enctrack.dll"
            uri = uri.replace("file://", "file:///Z:")
        done = subprocess.run(
            [*program, f"binaries/{binary}", description.get("guid"), uri,
             *map(str, (period, steps, setpoint))],
            cwd=folder, capture_output=True, text=True, env=os.environ | (env or {}))
        self.assertEqual(done.returncode, status, done.stderr)
        rows = [line.split() for line in done.stdout.splitlines()]
        return [(struct.unpack(">d", bytes.fromhex(u))[0], int(s)) for u, s in rows], done.stderr

    def assert_plain(self, inputs, plain):
        self.assertEqual(len(inputs), len(plain))
        self.assertLess(max(abs(a - b) for a, b in zip(inputs, plain)), 1e-6)
