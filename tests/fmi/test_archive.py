"""enctrack fmu, and its FMU under the least importer."""
import subprocess
import unittest
import zipfile

from common import FmuCase, plain_inputs


class Archive(FmuCase):
    def test_gives_the_plain_loop_beside_another_instance_and_after_a_reset(self):
        rows, log = self.drive(self.export())
        self.assert_plain([u for u, _ in rows], 2 * plain_inputs(40))
        self.assertEqual(({status for _, status in rows}, log), ({0}, ""))

    def test_keeps_to_the_limits(self):
        rows, _ = self.drive(self.export(u_min=-1, u_max=0.9))
        self.assertEqual(max(u for u, _ in rows), 0.9)

    def test_a_skipped_sample_and_one_out_of_range_are_errors(self):
        fmu = self.export()
        self.assertIn("skip the sample at t = 0.1", self.drive(fmu, period=0.2, status=3)[1])
        rows, log = self.drive(fmu, setpoint=1e6, status=3)
        self.assertEqual(rows, [])
        self.assertIn("range", log)

    def test_is_private_and_leaves_no_key_beside_it(self):
        fmu = self.export()
        self.assertEqual(fmu.stat().st_mode & 0o777, 0o600)
        self.assertEqual({p.name for p in self.folder.iterdir()}, {"model.json", "tank.fmu"})
        self.assertIn("--force", self.command("fmu", self.model(), "--out", fmu, status=2).stderr)

    def test_carries_its_libraries_and_their_licences(self):
        folder, _ = self.unpack(self.export())
        found = subprocess.check_output(["ldd", folder / "binaries/linux64/enctrack.so"], text=True)
        for name in ("libgmp", "libsodium", "libcrypto", "libjansson", "libxxhash"):
            self.assertRegex(found, rf"{name}\.so\S* => {self.folder}/")
            self.assertTrue(list(folder.glob(f"documentation/licenses/{name}-*")), name)
        self.assertNotRegex(found, "flint|zmq|libenctrack")

    def test_escapes_the_name(self):
        self.command("fmu", self.model(name='<a> & "b" \u00e9\x01'), "--out", self.folder / "x")
        self.assertEqual(self.unpack(self.folder / "x")[1].get("description"), '<a> & "b" \u00e9 ')

    def test_a_block_holds_its_own_key_alone(self):
        keys = self.folder / "keys"
        self.command("deploy", self.model(), "--out", keys)
        block = ["--fmi", "3", "--block", "cloud", "--keys", keys]
        with zipfile.ZipFile(self.export(*block)) as archive:
            held = {n.split("/", 2)[2] for n in archive.namelist() if n.startswith("resources")}
        self.assertEqual(held, {"cloud/party.json", "cloud/controller.key"})
        other = self.model(controller={"A": 1, "B": 1, "C": 0.125, "D": 3}, verify=False)
        refused = self.command("fmu", other, "--out", self.folder / "x", *block, status=1)
        self.assertIn("not deployed from this model", refused.stderr)

    def test_refuses_what_cannot_run(self):
        out = ["--out", self.folder / "x"]
        for words, cause in (([self.model(Ts=None)], "Ts"), (["models/deadbeat.json"], "Ts"),
                             (["tests/cli/tank.json", "--block", "cloud"], "--fmi 3"),
                             (["tests/cli/tank.json", "--fmi", "1"], "2 or 3")):
            self.assertIn(cause, self.command("fmu", *words, *out, status=2).stderr)
        self.assertFalse(out[1].exists())


if __name__ == "__main__":
    unittest.main()
