"""The controllers that plants run, under the default cipher, against plain.py."""
import csv
import json
import math
import os
import random
import re
import subprocess
import unittest
from pathlib import Path

import plain

ENCTRACK = Path(os.environ["ENCTRACK_BUILD"]) / "bin/enctrack"
INDUSTRY = {
    path.stem: json.loads(path.read_text()) for path in Path("models/industry").glob("*.json")
}
LAG = {"Ts": 0.1, "range": 10, "v0": 1, "plant": {"continuous": True, "num": [1], "den": [2, 1]}}


def enctrack(command, model, *flags):
    return subprocess.run(
        [ENCTRACK, command, "/dev/stdin", *map(str, flags)],
        input=json.dumps(model),
        capture_output=True,
        text=True,
    )


def steps_of(model):
    return int(re.search(r"Run (\d+) steps", model["source"])[1])


def settling(rows, channel):
    return 1 + max(k for k, (y, r, _) in enumerate(rows) if abs(y[channel] / r[channel] - 1) > 0.02)


def product(a, b):
    return [
        sum(a[i] * b[k - i] for i in range(len(a)) if 0 <= k - i < len(b))
        for k in range(len(a) + len(b) - 1)
    ]


def random_loop(kind, draw):
    model = {**LAG, "v0": draw.uniform(-2, 2)}
    pid = {"Kp": draw.uniform(0.2, 1), "Ki": draw.uniform(0.05, 0.3)}
    lags = draw.randint(33, 600)
    if kind == "pid":
        pid.update(
            Kd=draw.uniform(0, 0.3),
            Tf=draw.uniform(0.05, 0.5),
            delay=draw.randint(0, 5) * 0.1,
            weights=[draw.random(), draw.random()],
        )
        plant = {
            **LAG["plant"],
            "num": [draw.uniform(-0.1, 0.1), 1],
            "delay": draw.randint(1, 20) / 40,
        }
        return {**model, "controller": pid, "plant": plant, "bias": draw.uniform(-1, 1)}
    if kind == "limited":
        return {
            **model,
            "controller": pid,
            "u_rate": draw.uniform(0.1, 1),
            "u_min": -1.5,
            "u_max": 1.5,
            "bias": draw.uniform(-1, 1),
            "anti_windup": "none",
        }
    if kind == "lead":
        return {
            **model,
            "bias": draw.uniform(-1, 1),
            "controller": {
                "num": [2, -draw.uniform(1, 1.9)],
                "den": [1, -draw.random() / 2],
                "delay": draw.choice([0, 3, 200]),
            },
        }
    if kind == "filter":
        return {
            **model,
            "controller": {
                "num": [draw.uniform(-1, 2) / lags for _ in range(lags + 1)],
                "den": [1] + [0] * lags,
            },
        }
    pole = draw.uniform(0.8, 0.99)
    plant = {"num": [1 - pole], "den": [1, -pole] + [0] * lags}
    if kind == "smith":
        gain = draw.uniform(0.02, 0.2)
        return {
            **model,
            "plant": plant,
            "controller": {
                "num": [gain / (1 - pole), -pole * gain / (1 - pole)] + [0] * lags,
                "den": [1, gain - 1] + [0] * (lags - 1) + [-gain],
            },
        }
    return {
        **model,
        "plant": {"num": [0.4], "den": [1, -0.6]},
        "controller": {
            "num": [0.3] + [0] * (lags - 2) + [draw.uniform(0.1, 0.5), -0.3],
            "den": [1] + [0] * (lags - 1) + [-0.98],
        },
    }


class Industry(unittest.TestCase):
    def simulate(self, model, steps, *flags):
        result = enctrack("simulate", model, "--steps", steps, "--csv", "-", *flags)
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertNotIn("warning", result.stderr)
        return [
            tuple(
                [float(value) for key, value in row.items() if re.fullmatch(name + r"\d+", key)]
                for name in "yru"
            )
            for row in csv.DictReader(result.stdout.splitlines())
        ]

    def assert_is_plain(self, model, steps):
        ours, theirs = self.simulate(model, steps), plain.run(model, steps)
        self.assertEqual(len(ours), steps)
        gap = max(
            abs(a - b) for mine, other in zip(ours, theirs) for a, b in zip(mine[2], other[2])
        )
        self.assertLess(gap, 1e-6 * max(abs(u) for row in theirs for u in row[2]))

    def test_each_loop_is_its_plain_one(self):
        self.assertEqual(len(INDUSTRY), 7)
        for name, model in INDUSTRY.items():
            with self.subTest(name):
                limited = {"anti_windup": "none"} if "u_max" in model else {}
                self.assert_is_plain({**model, **limited}, steps_of(model))

    def test_random_loops_of_each_kind(self):
        for kind in ("pid", "limited", "lead", "filter", "smith", "repetitive"):
            for seed in range(4):
                with self.subTest(kind=kind, seed=seed):
                    self.assert_is_plain(
                        {**random_loop(kind, random.Random(seed)), "range": 1000}, 1300
                    )

    def test_limited_loops_settle_as_back_calculation_does(self):
        for name in ("flow_and_heat", "slow_valve"):
            model = INDUSTRY[name]
            ours = self.simulate(model, steps_of(model))
            theirs = plain.run(model, steps_of(model), back_calculation=True)
            self.assertLessEqual(settling(ours, 0), 1.25 * settling(theirs, 0), name)

    def test_a_pi_behind_a_deep_notch(self):
        notch = [[1, -2 * radius * math.cos(0.8), radius**2] for radius in (0.9999, 0.7)]
        notch[0] = [value * sum(notch[1]) / sum(notch[0]) for value in notch[0]]
        limited = {**LAG, "Ts": 0.01, "u_min": -1.1, "u_max": 1.1}
        theirs = plain.run(
            {**limited, "controller": {"Kp": 8, "Ki": 8}}, 3000, True, plain.Fraction(*notch)
        )
        model = {
            **limited,
            "controller": {
                "num": product([8.04, -7.96], notch[0]),
                "den": product([1, -1], notch[1]),
            },
        }
        self.assertLessEqual(settling(self.simulate(model, 3000), 0), 1.25 * settling(theirs, 0))
        clamped = self.simulate(model, 3000, "--anti-windup", "none")
        self.assertGreater(settling(clamped, 0), 2 * settling(theirs, 0))

    def test_a_limited_smith_predictor_does_better_than_a_clamp(self):
        model = {**INDUSTRY["smith_predictor"], "u_min": 0, "u_max": 0.5}
        ours, clamped = (
            self.simulate(model, 6000, *flags) for flags in ([], ["--anti-windup", "none"])
        )
        self.assertLessEqual(settling(ours, 0), settling(clamped, 0))

    def test_the_report_names_limits_tracking_times_and_ranges(self):
        def report(model):
            return json.loads(enctrack("design", model, "--json").stdout)

        for keys, wanted in (({}, [0.5, 500]), ({"anti_windup": [2, 30]}, [2, 30])):
            found = report({**INDUSTRY["flow_and_heat"], **keys})["tracking_time"][0]
            for text, time in zip(found, wanted):
                above, below = map(int, (text + "/1").split("/")[:2])
                self.assertAlmostEqual(above / below / time, 1, 2)
        self.assertEqual(report(INDUSTRY["slow_valve"])["u_rate"], [["5"]])
        self.assertIn(
            "|r| at most 310", report({"controller": 1, "range": [290, 310]})["range_meaning"]
        )
        self.assertIn("not analysed", report(INDUSTRY["resonators"])["analysis"])

    def test_surprises_get_a_warning(self):
        resonators = INDUSTRY["resonators"]
        for words, model in (
            ("use bias", {**LAG, "controller": {"Kp": 1, "Kd": 1, "Tf": 1}, "u0": 1}),
            ("use bias", {**LAG, "controller": 2, "resume": True}),
            (
                "lost in rounding",
                {
                    "controller": {"D": [[1e9, 1e-5]]},
                    "range": 1e5,
                    "plant": {"A": 0, "B": 1, "C": [[1e-10], [1]]},
                    "v0": [0, 0],
                },
            ),
            ("differs from the plain one", {**LAG, "controller": 2, "range": 1e12}),
            ("seems to be unstable", {**resonators, "plant": {**resonators["plant"], "C": -1}}),
        ):
            self.assertIn(words, enctrack("simulate", model, "--steps", 5).stderr)

    def test_mistakes_are_named(self):
        for words, keys in (
            ('Use "controller.Kp"', {"Kp": 1}),
            ('Use "u_rate"', {"controller": {"rate_limit": 1}}),
            ('"controller.num" or "plant.num"', {"num": [1]}),
            ('Use "Ts"', {"controller": {"Ts": 1}}),
            ("limit of 4096", {"controller": {"num": [1], "den": [1] + [0] * 4097}}),
            ("limit of 4096", {"controller": {"num": [1] * 99, "den": [1] * 99, "delay": 4000}}),
            ("powers of 1/z", {"controller": {"num": [1, 2], "den": [1]}}),
            ("whole number", {"controller": {"Kp": 1, "delay": 0.25}}),
            ("whole number", {"controller": 1, "plant": {"num": [1], "den": [1, 0], "delay": 0.5}}),
            ("two ways", {"controller": {"Kp": 1, "num": [1], "den": [1]}}),
            ("two ways", {"controller": {"Kp": 1, "D": 1}}),
            ("Tf", {"controller": {"Kd": 1}}),
            (
                "controller.references",
                {**INDUSTRY["one_reference"], "controller": {"input": "both", "D": [[-27, -8, 1]]}},
            ),
            ("u_rate must be positive", {"controller": 1, "u_rate": 0}),
            ("each of the 1 inputs", {"controller": {"Ki": 1}, "anti_windup": [1, 2]}),
            ("lowest and highest", {"controller": 1, "range": [-5, 5]}),
        ):
            result = enctrack("design", {**LAG, **keys})
            self.assertEqual(result.returncode, 2, words)
            self.assertIn(words, result.stderr)


if __name__ == "__main__":
    unittest.main()
