"""A model file's loop with no encryption, in textbook form. It shares no code with the library."""
import math
from collections import deque

PARTS = 4  # a continuous plant moves in this many parts of a sample


def times(matrix, vector):
    return [math.fsum(a * x for a, x in zip(row, vector)) for row in matrix]


def plus(a, b):
    return [x + y for x, y in zip(a, b)]


def each(value, count):
    return list(value) if isinstance(value, list) else [value] * count


class Fraction:
    def __init__(self, num, den):
        num = [0] * (len(den) - len(num)) + num
        self.above = [(lag, b / den[0]) for lag, b in enumerate(num) if b]
        self.below = [(lag, a / den[0]) for lag, a in enumerate(den) if lag and a]
        self.inputs, self.outputs = [0] * len(den), [0] * len(den)

    def step(self, value):
        self.inputs.append(value)
        self.outputs.append(
            math.fsum(
                [b * self.inputs[-1 - lag] for lag, b in self.above]
                + [-a * self.outputs[-lag] for lag, a in self.below]
            )
        )
        return self.outputs[-1]


class Pid:
    """Tustin's rule. `cut` is back-calculation with Tt = Ti."""

    def __init__(self, period, Kp=0, Ki=0, Kd=0, Tf=1, weights=(1, 1)):
        self.period, self.Kp, self.Ki, self.weights = period, Kp, Ki, weights
        self.integral = self.last_error = 0
        self.derivative = Fraction([2 * Kd, -2 * Kd], [2 * Tf + period, period - 2 * Tf])

    def step(self, y, r):
        self.integral += self.Ki * self.period * (r - y + self.last_error) / 2
        self.last_error = r - y
        return (
            self.Kp * (self.weights[0] * r - y)
            + self.integral
            + self.derivative.step(self.weights[1] * r - y)
        )

    def cut(self, excess):
        self.integral -= excess * self.period * self.Ki / self.Kp


class Controller:
    """`after` is a Fraction that follows a single PID."""

    def __init__(self, model, after=None):
        self.given = given = model["controller"]
        gains = {key: given[key] for key in ("Kp", "Ki", "Kd", "Tf") if key in given}
        count = max((len(each(gain, 1)) for gain in gains.values()), default=0)
        self.pids = [
            Pid(
                model["Ts"],
                weights=given.get("weights", (1, 1)),
                **{key: each(gain, count)[i] for key, gain in gains.items()}
            )
            for i in range(count)
        ]
        self.fraction = Fraction(given["num"], given["den"]) if "num" in given else None
        self.after = after
        self.state = [0] * len(given.get("A", []))
        self.delay = round(given.get("delay", 0) / (model["Ts"] if gains else 1))
        self.waiting = deque()

    def step(self, y, r):
        self.waiting.append((y, r))
        y, r = self.waiting.popleft() if len(self.waiting) > self.delay else ([0] * len(y),) * 2
        if self.pids:
            wanted = [pid.step(*signals) for pid, *signals in zip(self.pids, y, r)]
            return [self.after.step(wanted[0])] if self.after else wanted
        if self.fraction:
            return [self.fraction.step(r[0] - y[0])]
        given = self.given
        z = y + r if given.get("input") == "both" else [b - a for a, b in zip(y, r)]
        wanted = plus(times(given["C"], self.state), times(given["D"], z))
        self.state = plus(times(given["A"], self.state), times(given["B"], z))
        return wanted


class Plant:
    """As matrices, as a discrete fraction, or as a continuous (b1 s + b0)/(a1 s + a0)."""

    def __init__(self, model):
        self.given = given = model["plant"]
        self.parts = PARTS if given.get("continuous") else 1
        self.part = model["Ts"] / self.parts
        self.state = [0] * len(given.get("A", [0]))
        delay = round(given.get("delay", 0) / (self.part if self.parts > 1 else 1))
        self.waiting = deque([[0] * len(given.get("B", [[0]])[0])] * delay)
        if "num" in given and self.parts == 1:
            self.fraction = Fraction(given["num"] + [0], given["den"])  # a step ahead

    def output(self):
        given = self.given
        if "C" in given:
            return times(given["C"], self.state)
        direct = self.parts > 1 and len(given["num"]) == 2
        return [
            self.state[0]
            + (given["num"][0] / given["den"][0] * self.waiting[0][0] if direct else 0)
        ]

    def update(self, u):
        given = self.given
        for _ in range(self.parts):
            self.waiting.append(u)
            late = self.waiting.popleft()
            if "A" in given:
                self.state = plus(times(given["A"], self.state), times(given["B"], late))
            elif self.parts == 1:
                self.state = [self.fraction.step(late[0])]
            else:
                (b1, b0), (a1, a0) = ([0] + given["num"])[-2:], given["den"]
                goal = (b0 / a0 - b1 / a1) * late[0]
                self.state = [goal + (self.state[0] - goal) * math.exp(-self.part * a0 / a1)]


def run(model, steps, back_calculation=False, after=None):
    """Returns y, r and u at each step."""
    plant, controller, v = Plant(model), Controller(model, after), each(model["v0"], 1)
    rows = []
    for _ in range(steps):
        y, r = plant.output(), times(model["E"], v) if "E" in model else v
        wanted = controller.step(y, r)
        bias, low, high, rate = (
            each(model.get(key, absent), len(wanted))
            for key, absent in (
                ("bias", 0),
                ("u_min", -math.inf),
                ("u_max", math.inf),
                ("u_rate", math.inf),
            )
        )
        u = []
        for i, (value, last) in enumerate(zip(plus(wanted, bias), rows[-1][2] if rows else bias)):
            step = rate[i] * model["Ts"]
            u.append(min(max(min(max(value, last - step), last + step), low[i]), high[i]))
            if back_calculation:
                controller.pids[i].cut(value - u[i])
        rows.append((y, r, u))
        plant.update(u)
        v = times(model["S"], v) if "S" in model else v
    return rows
