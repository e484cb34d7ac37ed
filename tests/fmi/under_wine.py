"""The Windows binary of an FMU gives the bits that the Linux one gives."""
import unittest

from common import FmuCase, plain_inputs


class Wine(FmuCase):
    def test_every_cipher_gives_the_same_bits(self):
        for cipher in ("rlwe", "lwe", "paillier", "joye-libert", "none"):
            for verify in (False, True) if cipher in ("rlwe", "lwe", "paillier") else (False,):
                with self.subTest(cipher=cipher, verify=verify):
                    fmu = self.export(cipher=cipher, verify=verify)
                    rows, _ = self.drive(fmu, 12, setpoint=33.3, windows=True)
                    self.assertEqual(rows, self.drive(fmu, 12, setpoint=33.3)[0])
                    self.assert_plain([u for u, _ in rows], 2 * plain_inputs(12, 33.3))

    def test_windows_own_aes_serves_where_there_is_no_vaes(self):
        fmu = self.export()
        rows, _ = self.drive(fmu, windows=True, env={"ENCTRACK_NO_VAES": "1"})
        self.assertEqual(rows, self.drive(fmu)[0])

    def test_an_error_reaches_the_logger(self):
        self.assertIn("range", self.drive(self.export(), setpoint=1e6, status=3, windows=True)[1])


if __name__ == "__main__":
    unittest.main()
