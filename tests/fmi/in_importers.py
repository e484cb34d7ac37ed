"""The FMUs in FMPy and in OpenModelica. .ci/fmi runs it with their Python."""
import csv
import subprocess
import unittest
from pathlib import Path

import fmpy
from fmpy.fmi1 import FMICallException
from fmpy.fmi3 import FMU3Slave
from fmpy.validation import validate_fmu

from common import FmuCase, plain_inputs

# OpenModelica's importer wants these three connectors of the standard library.
CONNECTORS = """package Modelica package Blocks package Interfaces
  connector RealInput = input Real; connector RealOutput = output Real;
  connector IntegerInput = input Integer; connector IntegerOutput = output Integer;
  connector BooleanInput = input Boolean; connector BooleanOutput = output Boolean;
end Interfaces; end Blocks; end Modelica;"""
WIRES = (
    ("sensor", "cloud", "sensor_frame"),
    ("reference", "cloud", "reference_frame"),
    ("cloud", "actuator", "control_frame"),
)


class Importers(FmuCase):
    def start(self, path, **options):
        self.assertEqual(validate_fmu(str(path)), [])
        description = fmpy.read_model_description(str(path))
        fmu = FMU3Slave(
            guid=description.guid,
            unzipDirectory=str(self.unpack(path)[0]),
            modelIdentifier=description.coSimulation.modelIdentifier,
        )
        fmu.instantiate(**options)
        self.addCleanup(fmu.freeInstance)
        fmu.enterInitializationMode(startTime=0)
        fmu.exitInitializationMode()
        fmu.variables = {v.name: v for v in description.modelVariables}
        fmu.at = lambda *names: [fmu.variables[name].valueReference for name in names]
        return fmu

    def test_fmi_2_in_fmpy(self):
        path = self.export()
        self.assertEqual(validate_fmu(str(path)), [])
        plain = plain_inputs(40)
        description = fmpy.read_model_description(str(path))
        at = {v.name: v.valueReference for v in description.modelVariables}
        fmu = fmpy.instantiate_fmu(str(self.unpack(path)[0]), description, "ModelExchange")
        fmu.setupExperiment(startTime=0)
        fmu.enterInitializationMode()
        fmu.exitInitializationMode()
        x, inputs = 0.0, []
        for _ in range(40):
            fmu.setReal([at["y1"], at["r1"]], [x, 1])
            next_time = fmu.newDiscreteStates()[-1]
            fmu.enterContinuousTimeMode()
            inputs += fmu.getReal([at["u1"]])
            x = (x + inputs[-1]) / 2
            fmu.setTime(next_time)
            fmu.completedIntegratorStep()
            fmu.enterEventMode()
        fmu.freeInstance()
        self.assert_plain(inputs, plain)

    def test_fmpy_finds_the_samples_by_itself(self):
        for version, options in (("2", {}), ("3", {"use_event_mode": True})):
            with self.subTest(version=version):
                result = fmpy.simulate_fmu(
                    str(self.export("--fmi", version)),
                    stop_time=1,
                    output_interval=0.05,
                    start_values={"r1": 1},
                    **options,
                )
                between = [row for row in result if round(row["time"] * 20) % 2]
                self.assert_plain([row["u1"] for row in between], [1 + k / 4 for k in range(10)])

    def close_loop(self, blocks, wires):
        x, inputs = 0.0, []
        for k in range(40):
            blocks["sensor"].setFloat64(blocks["sensor"].at("y1"), [x])
            blocks["reference"].setFloat64(blocks["reference"].at("r1"), [1])
            fmus = list(dict.fromkeys(blocks.values()))
            while any([fmu.updateDiscreteStates()[0] for fmu in fmus]):
                for source, sink, name in wires:
                    size = blocks[source].variables[name].shape[0]
                    frame = blocks[source].getUInt8(blocks[source].at(name), size)
                    blocks[sink].setUInt8(blocks[sink].at(name), frame)
            u, status = blocks["actuator"].getFloat64(blocks["actuator"].at("u1", "status"))
            self.assertEqual(status, 0)
            inputs.append(u)
            x = (x + u) / 2
            for fmu in fmus:
                fmu.enterStepMode()
                self.assertTrue(fmu.doStep(k * 0.1, 0.1)[0])
                fmu.enterEventMode()
        self.assert_plain(inputs, plain_inputs(40))

    def test_fmi_3_in_fmpy(self):
        fmu = self.start(self.export("--fmi", "3"), eventModeUsed=True)
        self.close_loop(dict.fromkeys(("sensor", "reference", "actuator"), fmu), ())

    def test_four_blocks_in_fmpy(self):
        for changes in ({}, {"verify": False, "max_outage": 0}):
            keys = self.folder / "keys"
            self.command("deploy", self.model(**changes), "--out", keys, "--force")
            self.close_loop(
                {
                    name: self.start(
                        self.export("--fmi", "3", "--block", name, "--keys", keys, **changes),
                        eventModeUsed=True,
                    )
                    for name in ("actuator", "cloud", "sensor", "reference")
                },
                WIRES,
            )

    def test_a_long_step_ends_early_or_fails(self):
        path = self.export("--fmi", "3")
        early = self.start(path, eventModeUsed=True, earlyReturnAllowed=True)
        early.updateDiscreteStates()
        early.enterStepMode()
        self.assertEqual(tuple(early.doStep(0, 0.25)), (True, False, True, 0.1))
        with self.assertRaises(FMICallException):
            self.start(path).doStep(0, 0.25)

    def test_openmodelica_closes_the_loop_around_a_continuous_tank(self):
        self.command("fmu", "models/tank_pi.json", "--out", self.folder / "tank.fmu")
        (self.folder / "connectors.mo").write_text(CONNECTORS)
        (self.folder / "run.mos").write_text(
            f"""loadFile("connectors.mo");
            loadFile(importFMU("tank.fmu")); getErrorString();
            loadFile("{Path('models/TankLoop.mo').resolve()}");
            simulate(TankLoop, numberOfIntervals=80, outputFormat="csv"); getErrorString();"""
        )
        log = subprocess.check_output(["omc", "run.mos"], cwd=self.folder, text=True)
        self.assertIn("The simulation finished successfully", log)
        self.assertNotIn("logStatus", log)
        with open(self.folder / "TankLoop_res.csv") as table:
            between = [row for row in csv.DictReader(table) if round(float(row["time"]) * 20) % 2]
        self.assert_plain([float(row["controller.u1"]) for row in between], plain_inputs(40))


if __name__ == "__main__":
    unittest.main()
