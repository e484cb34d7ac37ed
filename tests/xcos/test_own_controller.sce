// The user's controller, lossy links and a cheating cloud, in real Xcos.
exec("models/drawing.sci", -1);
global checks
checks = 0;

// Runs a diagram, and returns all that it printed or raised.
function [shown, failed] = run_logged(diagram, values)
    global checks
    file = tempname();
    diary(file);
    failed = execstr("scicos_simulate(diagram, list(), values, ""nw"")", "errcatch") <> 0;
    shown = strcat([lasterror(); ""], " ");
    diary(file, "close");
    shown = shown + strcat([mgetl(file); ""], " ");
    checks = checks + 1;
endfunction

function check_says(shown, words, times)
    if length(strindex(shown, words)) < 1 || (argn(2) > 2 && length(strindex(shown, words)) <> times) then
        error(msprintf("Expected ""%s"" in: %s", words, shown));
    end
endfunction

// The plain loop, sampled as the encrypted one is, by Scilab's own functions.
importXcosDiagram("models/pid.zcos");
scicos_simulate(scs_m, list(), "nw");
plant = dscr(tf2ss(syslin("c", 2, (1 + %s) * (1 + 0.1 * %s))), 0.001);
control = cls2dls(tf2ss(syslin("c", 2 + 2 / %s + 0.1 * %s / (1 + 0.02 * %s))), 0.001);
plain = flts(100 * ones(1, 2900), (plant * control) /. 1);
late = flts(100 * [0, ones(1, 2899)], (plant * control) /. 1);  // the STEP and the clock meet at one instant
gaps = [norm(speeds.values(11:$, 2) - plain(1:10:$)', "inf"), norm(speeds.values(11:$, 2) - late(1:10:$)', "inf")];
assert_checktrue(min(gaps) < 1e-4);
assert_checkalmostequal(speeds.values($, :), [100, 100], 2e-3);

latest = speeds.values;
importXcosDiagram("tests/stored/version2/pid.zcos");
scicos_simulate(scs_m, list(), "nw");
assert_checkalmostequal(speeds.values, latest, 0, 1e-6);

importXcosDiagram("models/lossy_link.zcos");
scicos_simulate(scs_m, list(), "nw");
assert_checkequal(unique(status_and_speed.values(:, 1)), [0; 4]);
assert_checktrue(abs(mean(status_and_speed.values(:, 1)) / 4 - 0.2) < 0.1 & abs(status_and_speed.values($, 2) - 1) < 0.01);

importXcosDiagram("models/cheating_cloud.zcos");
check_says(run_logged(scs_m, struct()), "Step 60 failed verify", 1);
scicos_simulate(scs_m, list(), "nw");
assert_checktrue(speeds.values($, 1) < 0 & abs(speeds.values($, 2) - 1) < 0.2);  // unchecked, and held

importXcosDiagram("models/manual_and_outage.zcos");
scicos_simulate(scs_m, list(), "nw");
[speed, shown] = (speed_and_status.values(:, 1), speed_and_status.values(:, 2));
assert_checkequal(shown([100, 300, 400, 603, 700, 800])', [0, 5, 0, 4, 2, 0]);
assert_checkalmostequal(speed([590, 740, $])', [1, 1, 2], 0.1);

importXcosDiagram("models/cloud_view.zcos");
scicos_simulate(scs_m, list(), "nw");
bytes = 25 * signal_and_byte.values(:, 2);
assert_checktrue(length(unique(round(bytes))) > 100);
assert_checktrue(abs(mean(bytes(1:100)) - mean(bytes(101:$))) < 60);  // the step does not show

// The stock PID block, and ET_ENCRYPTED in its place on the same links.
function response = follow_sine(controller)
    sheet = new_sheet(["loop = struct(""Ts"", 0.05);"; "s = 2^-24;"]);
    for block = list(stock("GENSIN_f", ["1"; "2"; "0"]), stock("SUMMATION", "[1; -1]"), controller, ..
        stock("CLR", ["2"; "(1 + s) * (1 + 0.5 * s)"]), stock("TOWS_c", ["500"; "seen"; "0"]))
        sheet = add_block(sheet, block, 0, 0);
    end
    sheet = add_split(sheet, [4, 1], 0, 0);
    for wire = [1 1 2 1; 6 1 2 2; 2 1 3 1; 3 1 4 1; 6 2 5 1]'
        sheet = add_link(sheet, wire(1:2)', wire(3:4)');
    end
    diagram = to_diagram(add_clocks(sheet, 5, "loop"), "swap", 5);
    diagram.props.tol(1:2) = [1e-8; 1e-8];
    scicos_simulate(diagram, list(), "nw");
    response = seen.values;
endfunction

function block = one_input(controller)
    block = stock("ET_ENCRYPTED", [controller; "0.002"; "10"; "struct()"; "0"; "1"]);
    block = enctrack_add_clock(enctrack_resize_inputs(block, "e"), 1, []);
endfunction

// Its gains are those of the blocks inside, which its own dialog sets.
function block = stock_pid(texts)
    function [ok, p, i, d, given] = scicos_getvalue(varargin)
        [ok, p, i, d, given] = (%t, evstr(texts(1)), evstr(texts(2)), evstr(texts(3)), texts);
    endfunction
    block = PID("set", stock("PID", []));
endfunction

plain = follow_sine(stock_pid(["3"; "2"; "0.4"]));
assert_checktrue(max(plain) > 0.8);
assert_checkalmostequal(follow_sine(one_input("3, 2, 0.4")), plain, 0, 5e-3);
assert_checkalmostequal(follow_sine(one_input("3 + 2 / s + 0.4 * s / (1 + s / 1000)")), plain, 0, 5e-3);
assert_checktrue(norm(follow_sine(one_input("3, 2, 0")) - plain, "inf") > 0.02);

// x+ = x/2 + u/2 under a PI. `between` is a block for the wire `place`: 1 [y], 2 [v] or 3 [u].
function diagram = pi_loop(keys, between, place, cloud)
    sheet = new_sheet(["h = 0.5;"; "K = syslin(""d"", 1 + 0.25 / (%z - 1));"; ..
        "loop = enctrack_loop(struct(""controller"", K, ""range"", 10, ""on_fault"", ""zero""), ""Ts"", ""$h""" + keys + ");"; ..
        "clock = loop;"; extra]);
    parts = list(stock("DLSS", ["0.5"; "0.5"; "1"; "0"; "0"]), stock("CONST_m", "1"), stock("ET_SENSOR", "loop"), ..
        stock("ET_REFERENCE", "loop"), cloud, stock("ET_ACTUATOR", ["loop"; "0"]), ..
        stock("TOWS_c", ["500"; "seen"; "0"]), stock("TOWS_c", ["500"; "status"; "0"]));
    for block = parts
        sheet = add_block(sheet, block, 0, 0);
    end
    sheet = add_split(sheet, [6, 1], 0, 0);
    wires = [3 1 5 1; 4 1 5 2; 5 1 6 1; 1 1 3 1; 2 1 4 1; 9 1 1 1; 9 2 7 1; 6 2 8 1];
    clocked = [1, 3, 4, 7, 8];
    if place > 0 then
        [sheet, index] = add_block(sheet, between, 0, 0);
        wires($ + 1, :) = [index, 1, wires(place, 3:4)];
        wires(place, 3:4) = [index, 1];
        clocked($ + 1) = index;
    end
    for wire = wires'
        sheet = add_link(sheet, wire(1:2)', wire(3:4)');
    end
    diagram = to_diagram(add_clocks(sheet, clocked, "clock"), "pi", 10);
endfunction

function inputs = plain_inputs(steps, delay)
    [x, total, wanted] = (0, 0, zeros(steps + delay, 1));
    for k = 1:steps
        wanted(k + delay) = 1 - x + total / 4;
        [x, total] = (x / 2 + wanted(k) / 2, total + 1 - x);
    end
    inputs = wanted(1:steps);
endfunction

extra = [];
cloud = stock("ET_CONTROLLER", "loop");
scicos_simulate(pi_loop("", [], 0, cloud), list(), struct("h", 0.25), "nw");
assert_checkalmostequal(seen.values, plain_inputs(40, 0), 0, 1e-9);
assert_checkequal(status.values, zeros(40, 1));

for place = 1:3
    delay = stock("DOLLAR_m", ["uint8(zeros(loop.wires." + ["y", "v", "u"](place) + ", 1))"; "0"]);
    scicos_simulate(pi_loop("", delay, place, cloud), list(), "nw");
    assert_checkalmostequal(seen.values, plain_inputs(20, 1), 0, 1e-9);
    assert_checkequal(status.values, 4 * ones(20, 1));
    scicos_simulate(pi_loop("", stock("ET_CHANNEL", ["loop"; "0"; "2"; "0"; "0"]), place, cloud), list(), "nw");
    assert_checkalmostequal(seen.values, plain_inputs(20, 2), 0, 1e-9);
    checks = checks + 2;
end
delay = stock("DOLLAR_m", ["uint8(zeros(loop.wires.y, 1))"; "0"]);
check_says(run_logged(pi_loop(", ""max_outage"", 0", delay, 1, cloud), struct()), "on port [y]");

// An outage, and a link that holds its first frame for ever.
dead = pi_loop(", ""max_outage"", 3, ""u0"", 0.5", stock("ET_CHANNEL", ["loop"; "1"; "0"; "0"; "0"]), 3, cloud);
check_says(run_logged(dead, struct()), "raise max_outage", 1);
scicos_simulate(dead, list(), "nw");
assert_checkequal([seen.values(1:5), status.values(1:5)], [0.5 4; 0.5 4; 0.5 4; 0 2; 0 2]);

// A fraction that is too long for matrices, and the keys of a PID.
report = enctrack_report(enctrack_loop(struct("controller", syslin("d", 1, %z ^ 400 - 0.5), "range", 1)));
check_says(strcat(report, " "), "certified");
report = enctrack_report(enctrack_loop(struct("controller", struct("Kp", 1, "Ki", 2), "range", 1, "Ts", 0.01, "u_rate", 3)));
check_says(strcat(report, " "), "tracking time");

// Separate blocks hand each run over by themselves.
cut = pi_loop(", ""max_outage"", 2, ""verify"", %t, ""resume"", %t, ""network.outages"", [4, 6]", ..
    stock("ET_CHANNEL", ["loop"; "0"; "0"; "0"; "0"]), 3, cloud);
scicos_simulate(cut, list(), "nw");
assert_checkequal(status.values', [0, 0, 0, 0, 4, 4, 2, 2, 2, 2, zeros(1, 10)]);
assert_checktrue(and(seen.values(7:10) == 0) & abs(seen.values($) - 1) < 0.15);

// A server that never answers: the safe action, and the run goes on.
mputl("{""range"": 10, ""Ts"": 0.5, ""on_fault"": ""zero"", ""cipher"": ""none"", ""controller"": 1}", TMPDIR + "/gain.json");
assert_checkequal(host(getenv("ENCTRACK_BUILD") + "/bin/enctrack keygen " + TMPDIR + "/gain.json --out " + TMPDIR + "/keys >/dev/null 2>&1"), 0);
extra = "loop = enctrack_loop(""" + TMPDIR + "/gain.json"", ""keys"", """ + TMPDIR + "/keys"");";
scicos_simulate(pi_loop("", [], 0, stock("ET_REMOTE", ["loop"; """ipc://" + TMPDIR + "/nobody"""; "0.02"])), list(), "nw");
assert_checkequal([seen.values, status.values], repmat([0, 2], 20, 1));

extra = "clock = struct(""Ts"", 1);";
[shown, failed] = run_logged(pi_loop("", [], 0, cloud), struct());
assert_checktrue(failed);
check_says(shown, "period of 1, but Ts is 0.5");
extra = [extra; "loop = enctrack_loop(syslin(0.5, 0.5, 0.5, 1), ""S"", 1, ""cipher"", ""none"");"];
[shown, failed] = run_logged(pi_loop("", [], 0, cloud), struct());
assert_checkfalse(failed);
check_says(shown, "Sensor encryptor: Its clock has a period of 1", 1);

extra = "loop = enctrack_loop(struct(""A"", 1, ""B"", 0.1, ""C"", 1, ""S"", 1), ""cipher"", ""none"");";
check_says(run_logged(pi_loop("", [], 0, cloud), struct()), """arithmetic"", ""double""");
extra = "loop = enctrack_loop(syslin(""c"", 1 / (%s + 1)), ""controller"", 1, ""Ts"", 0.5, ""range"", 0.5);";
check_says(run_logged(pi_loop("", [], 0, cloud), struct()), "range");
extra = "loop = enctrack_loop(struct(), ""controller"", syslin(""c"", (%s + 1) ^ 2 / %s), ""Ts"", 0.5, ""range"", 5);";
check_says(run_logged(pi_loop("", [], 0, cloud), struct()), "Add a filter");
mprintf("xcos: %d passed, 0 failed\n", checks);
