// Regenerates the diagrams beside this script:
//   ./run xcos models/make_diagrams.sce
here = get_absolute_file_path("make_diagrams.sce");
exec(fullfile(here, "drawing.sci"), -1);

// The four blocks, with the plant and the exosystem on their left. `ends` has where y, r and u
// can be tapped, and `top` is the height of the loop on the sheet.
function [sheet, ends] = add_loop(sheet, loop, plant, top)
    [sheet, plant] = add_block(sheet, plant, 70, top + 90);
    [sheet, exosystem] = add_block(sheet, stock("ET_EXOSYSTEM", loop), 70, top + 250);
    [sheet, sensor] = add_block(sheet, stock("ET_SENSOR", loop), 290, top + 90);
    [sheet, reference] = add_block(sheet, stock("ET_REFERENCE", loop), 290, top + 240);
    [sheet, cloud] = add_block(sheet, stock("ET_CONTROLLER", loop), 470, top + 165);
    [sheet, actuator] = add_block(sheet, stock("ET_ACTUATOR", [loop; "1"]), 630, top + 165);
    sheet = add_clocks(sheet, [plant, exosystem, sensor, reference], loop);
    [sheet, y_tap] = add_split(sheet, [plant, 1], 235, top + 120);
    [sheet, u_tap] = add_split(sheet, [actuator, 1], 790, top + 185);
    sheet = add_link(sheet, [y_tap, 1], [sensor, 1]);
    sheet = add_link(sheet, [exosystem, 1], [reference, 1]);
    sheet = add_link(sheet, [sensor, 1], [cloud, 1], 425);
    sheet = add_link(sheet, [reference, 1], [cloud, 2], 425);
    sheet = add_link(sheet, [cloud, 1], [actuator, 1]);
    sheet = add_link(sheet, [u_tap, 1], [plant, 1], [790, top + 15; 25, top + 15; 25, top + 120]);
    ends = struct("y", [y_tap, 2], "r", [exosystem, 2], "u", [u_tap, 2]);
endfunction

function sheet = add_recorder(sheet, source, name, loop, left, top, varargin)
    [sheet, sink] = add_block(sheet, stock("TOWS_c", ["5000"; name; "0"], [140, 40]), left, top);
    sheet = add_link(add_clocks(sheet, sink, loop), source, [sink, 1], varargin(:));
endfunction

// A scope has no legend of its own, so its window's title is one, as is a note below it.
function [sheet, index] = add_scope(sheet, caption, limits, loop, left, top)
    scope = stock("CSCOPE", ["2 5 3 7 9 11 13 15"; "-1"; "[]"; "[600; 400]"; string(limits(:)); "2"; "0"; strcat(caption, " ")], [60, 60]);
    scope.model.label = strcat(caption, " ");
    [sheet, index] = add_block(sheet, scope, left, top);
    sheet = add_note(add_clocks(sheet, index, loop), caption, left + 70, top);
endfunction

// y - r from `subtractor`, on a scope and in the workspace.
function sheet = add_error(sheet, ends, subtractor, loop, name, limits, top)
    [sheet, difference] = add_block(sheet, subtractor, 290, top + 365);
    sheet = add_link(sheet, ends.y, [difference, 1], [235, top + 385]);
    sheet = add_link(sheet, ends.r, [difference, 2], 205);
    [sheet, tap] = add_split(sheet, [difference, 1], 450, top + 395);
    [sheet, scope] = add_scope(sheet, [strsubst(name, "_", " ") + " y - r:"; "channel 1 blue, 2 red"], limits, loop, 500, top + 365);
    sheet = add_link(sheet, [tap, 1], [scope, 1]);
    sheet = add_recorder(sheet, [tap, 2], name, loop, 760, top + 425, [450, top + 445]);
endfunction

function sheet = add_exact_loop(sheet, loop, name, limits, top, records_input)
    [sheet, ends] = add_loop(sheet, loop, stock("ET_PLANT", loop), top);
    sheet = add_error(sheet, ends, stock("ET_PROBE", ["2"; "1"]), loop, name, limits, top);
    if records_input then
        [sheet, probe] = add_block(sheet, stock("ET_PROBE", ["2"; "0"]), 830, top + 155);
        sheet = add_link(sheet, ends.u, [probe, 1]);
        sheet = add_recorder(sheet, [probe, 1], "control_input", loop, 970, top + 165);
    end
endfunction

paper = ["gamma = 1/2;"; "s = 1/2;"; ..
    "loop = enctrack_loop(enctrack_example(""paper""), ""gamma"", ""$gamma"", ""s"", ""$s"");"];
sheet = add_exact_loop(new_sheet(paper), "loop", "tracking_error", [-3, 1, 200], 0, %t);
sheet = add_note(sheet, ["Feng and Kim''s example. The reference grows without bound, and the error still halves at each step."; ..
    "Wires in brackets carry ciphertexts. gamma and s are under Simulation, Set Context."], 30, 490);
save_sheet(sheet, "paper", 200, here);

sheet = new_sheet([paper; ..
    "// The earlier method, equation (8), on the same q. It goes wrong at step 4."; ..
    "earlier = enctrack_loop(enctrack_example(""paper""), ""gamma"", ""$gamma"", ""s"", ""$s"", ""restore"", ""previous"");"]);
sheet = add_exact_loop(sheet, "loop", "tracking_error", [-30, 5, 12], 0, %f);
sheet = add_exact_loop(sheet, "earlier", "earlier_error", [-30, 5, 12], 500, %f);
sheet = add_note(sheet, ["Above is the paper''s scheme. Below is the earlier method on the same modulus q, which overflows at step 4."], 30, 480);
save_sheet(sheet, "overflow", 12, here);

sheet = new_sheet(["gamma = 0.9;"; "s = 2^-24;"; "cipher = ""lwe"";"; ..
    "loop = enctrack_loop(enctrack_example(""quadruple_tank""), ""gamma"", ""$gamma"", ""s"", ""$s"", ""cipher"", ""$cipher"");"; ..
    "// The tank in continuous time (Johansson, 2000), at its minimum-phase operating point."; ..
    "area = [28; 32; 28; 32];"; ..
    "outflow = [0.071; 0.057; 0.071; 0.057] .* sqrt(981 ./ (2 * [12.4; 12.7; 1.8; 1.4]));"; ..
    "A = diag(1 ./ area) * [-1 0 1 0; 0 -1 0 1; 0 0 -1 0; 0 0 0 -1] * diag(outflow);"; ..
    "B = diag(1 ./ area) * [0.7 0; 0 0.6; 0 0.4; 0.3 0] * diag([3.33 3.35]);"; ..
    "C = [0.5 0 0 0; 0 0.5 0 0];"]);
[sheet, ends] = add_loop(sheet, "loop", stock("CLSS", ["A"; "B"; "C"; "zeros(2, 2)"; "0.3 * ones(4, 1)"]), 0);
sheet = add_error(sheet, ends, stock("SUMMATION", "[1; -1]"), "loop", "tracking_error", [-0.2, 0.2, 600], 0);
sheet = add_recorder(sheet, ends.u, "control_input", "loop", 840, 165);
sheet = add_note(sheet, ["Four tanks in continuous time follow a sine. The controller sees only ciphertexts, on the wires in brackets."; ..
    "gamma, s and the cipher are under Simulation, Set Context."], 30, 490);
save_sheet(sheet, "quadruple_tank", 600, here);

// A motor under `controller`, which is a stock block on r - y or ET_ENCRYPTED. It returns y's port.
function [sheet, output] = add_speed_loop(sheet, controller, top)
    [sheet, source] = add_block(sheet, stock("STEP_FUNCTION", ["0.1"; "0"; "100"], [40, 40]), 30, top + 90);
    [sheet, block] = add_block(sheet, controller, 240, top + 70);
    [sheet, plant] = add_block(sheet, stock("CLR", ["2"; "(1 + s) * (1 + 0.1 * s)"], [150, 60]), 420, top + 60);
    [sheet, tap] = add_split(sheet, [plant, 1], 610, top + 90);
    reader = block;
    if controller.gui <> "ET_ENCRYPTED" then
        [sheet, reader] = add_block(sheet, stock("SUMMATION", "[-1; 1]", [40, 60]), 150, top + 70);
        sheet = add_link(sheet, [reader, 1], [block, 1]);
    end
    sheet = add_link(sheet, [source, 1], [reader, 2]);
    sheet = add_link(sheet, [tap, 1], [reader, 1], [610, top + 25; 110, top + 25; 110, top + 90]);
    sheet = add_link(sheet, [block, 1], [plant, 1], 380);
    output = [tap, 2];
endfunction

// Two signals on one scope, and in the workspace.
function sheet = add_comparison(sheet, first, second, name, legends, limits, left, top)
    [sheet, pair] = add_block(sheet, stock("MUX", "2", [40, 60]), left, top);
    sheet = add_link(add_link(sheet, first, [pair, 1], left - 25), second, [pair, 2], left - 25);
    [sheet, tap] = add_split(sheet, [pair, 1], left + 70, top + 30);
    [sheet, scope] = add_scope(sheet, ["blue: " + legends(1) + ";"; "red: " + legends(2)], limits, "loop", left + 110, top);
    sheet = add_link(sheet, [tap, 1], [scope, 1]);
    sheet = add_recorder(sheet, [tap, 2], name, "loop", left + 110, top + 140, [left + 70, top + 160]);
endfunction

pid = ["h = 0.001;"; "K = syslin(""c"", 2 + 2 / %s + 0.1 * %s / (1 + 0.02 * %s));"];
sheet = new_sheet([pid; "loop = struct(""Ts"", 0.01);  // of the scope"]);
[sheet, plain] = add_speed_loop(sheet, stock("CLR", ["K.num"; "K.den"]), 0);
[sheet, encrypted] = add_speed_loop(sheet, stock("ET_ENCRYPTED", ["K"; "h"; "200"; "struct()"]), 190);
sheet = add_note(sheet, ["One PID on one motor: plain above, and encrypted below. The two curves lie on each other."], 30, 370);
save_sheet(add_comparison(sheet, plain, encrypted, "speeds", ["plain speed", "encrypted speed"], [0, 120, 3], 680, 140), "pid", 3, here);

// The four blocks around a motor, with a link on [u] if `channel` has a dialog for one.
function [sheet, output, status] = add_split_loop(sheet, loop, channel, top)
    [sheet, plant] = add_block(sheet, stock("CLR", ["2"; "(1 + s) * (1 + 0.1 * s)"], [150, 60]), 40, top + 90);
    [sheet, source] = add_block(sheet, stock("CONST_m", "1", [40, 40]), 150, top + 250);
    [sheet, sensor] = add_block(sheet, stock("ET_SENSOR", loop), 290, top + 90);
    [sheet, reference] = add_block(sheet, stock("ET_REFERENCE", loop), 290, top + 240);
    [sheet, cloud] = add_block(sheet, stock("ET_CONTROLLER", loop), 450, top + 165);
    [sheet, actuator] = add_block(sheet, stock("ET_ACTUATOR", [loop; "0"]), 730, top + 165);
    [sheet, tap] = add_split(sheet, [plant, 1], 235, top + 120);
    sheet = add_link(add_link(add_clocks(sheet, [sensor, reference], loop), [tap, 1], [sensor, 1]), [source, 1], [reference, 1]);
    sheet = add_link(add_link(sheet, [sensor, 1], [cloud, 1], 420), [reference, 1], [cloud, 2], 420);
    sender = cloud;
    if ~isempty(channel) then
        [sheet, sender] = add_block(sheet, stock("ET_CHANNEL", channel), 590, top + 165);
        sheet = add_link(sheet, [cloud, 1], [sender, 1]);
    end
    sheet = add_link(sheet, [sender, 1], [actuator, 1]);
    sheet = add_link(sheet, [actuator, 1], [plant, 1], [860, top + 185; 860, top + 15; 15, top + 15; 15, top + 120]);
    [sheet, output] = add_split(sheet, [tap, 2], 235, top + 340);
    [output, status] = ([output, 1], [actuator, 2]);
endfunction

motor = [pid(2); "model = struct(""controller"", K, ""Ts"", 0.01, ""range"", 10);"];
sheet = new_sheet([motor; "loop = enctrack_loop(model, ""max_outage"", 24);"; "loss = 0.2;"]);
[sheet, output, status] = add_split_loop(sheet, "loop", ["loop"; "loss"; "0"; "1"; "2"], 0);
sheet = add_note(sheet, ["The channel loses a fifth of the results, in bursts. The actuator then holds u, with the status 4, late."], 30, 380);
save_sheet(add_comparison(sheet, status, output, "status_and_speed", ["status", "speed"], [-0.5, 4.5, 3], 920, 300), "lossy_link", 3, here);

sheet = new_sheet([motor; "// From step 60, the cloud sends its last result again and again."; ..
    "loop = enctrack_loop(model, ""attack"", ""replay"", ""attack_step"", 60);"; ..
    "checked = enctrack_loop(model, ""attack"", ""replay"", ""attack_step"", 60, ""verify"", %t);"]);
[sheet, unchecked] = add_split_loop(sheet, "loop", [], 0);
[sheet, checked] = add_split_loop(sheet, "checked", [], 380);
sheet = add_note(sheet, ["From 0.6 s the cloud repeats its last result. Above, nothing checks it, and the speed runs away."; ..
    "Below, verify catches it, and the actuator holds u."], 30, 750);
save_sheet(add_comparison(sheet, unchecked, checked, "speeds", ["speed, unchecked", "speed under verify"], [-1, 1.5, 4], 920, 480), "cheating_cloud", 4, here);

sheet = new_sheet([pid(2); "// The link is cut from 6 s to 7.5 s, and the loop then starts again by itself."; ..
    "keys = struct(""verify"", %t, ""resume"", %t, ""network"", struct(""outages"", [600, 150]));"; ..
    "loop = struct(""Ts"", 0.01);  // of the scope"]);
[sheet, source] = add_block(sheet, stock("STEP_FUNCTION", ["6.5"; "1"; "2"], [40, 40]), 130, 70);
[sheet, to_manual] = add_block(sheet, stock("STEP_FUNCTION", ["2"; "0"; "1"], [40, 40]), 30, 130);
[sheet, to_automatic] = add_block(sheet, stock("STEP_FUNCTION", ["3.5"; "0"; "1"], [40, 40]), 30, 190);
[sheet, manual] = add_block(sheet, stock("SUMMATION", "[1; -1]", [40, 60]), 130, 140);
[sheet, by_hand] = add_block(sheet, stock("CONST_m", "0.8", [40, 40]), 130, 240);
[sheet, block] = add_block(sheet, stock("ET_ENCRYPTED", ["K"; "0.01"; "10"; "keys"; "1"], [150, 120]), 260, 80);
[sheet, plant] = add_block(sheet, stock("CLR", ["2"; "(1 + s) * (1 + 0.1 * s)"], [150, 60]), 470, 90);
[sheet, tap] = add_split(sheet, [plant, 1], 660, 120);
sheet = add_link(add_link(sheet, [to_manual, 1], [manual, 1], 100), [to_automatic, 1], [manual, 2], 100);
sheet = add_link(sheet, [tap, 1], [block, 1], [660, 30; 235, 30; 235, 104]);
sheet = add_link(add_link(sheet, [source, 1], [block, 2], 215), [manual, 1], [block, 3], 205);
sheet = add_link(add_link(sheet, [by_hand, 1], [block, 4], 225), [block, 1], [plant, 1]);
[sheet, below] = add_split(sheet, [tap, 2], 660, 200);
[sheet, status] = add_split(sheet, [block, 2], 440, 160);
[sheet, status] = add_split(sheet, [status, 1], 440, 220);
sheet = add_note(sheet, ["Manual mode from 2 s to 3.5 s, with the status 5. The link is cut from 6 s to 7.5 s, with the status 2."; ..
    "Both times the controller takes over again with no bump."], 30, 380);
save_sheet(add_comparison(sheet, [below, 1], [status, 1], "speed_and_status", ["speed", "status"], [-0.5, 5.5, 12], 720, 180), "manual_and_outage", 12, here);

sheet = new_sheet([motor; "loop = enctrack_loop(model);"]);
[sheet, source] = add_block(sheet, stock("STEP_FUNCTION", ["1"; "0"; "5"], [40, 40]), 40, 110);
[sheet, tap] = add_split(sheet, [source, 1], 120, 130);
[sheet, sensor] = add_block(sheet, stock("ET_SENSOR", "loop"), 170, 200);
[sheet, probe] = add_block(sheet, stock("ET_PROBE", ["1"; "0"]), 320, 200);
[sheet, shrunk] = add_block(sheet, stock("GAINBLK", "1 / 25", [60, 40]), 460, 210);
sheet = add_link(add_clocks(sheet, sensor, "loop"), [tap, 1], [sensor, 1], [120, 230]);
sheet = add_link(add_link(sheet, [sensor, 1], [probe, 1]), [probe, 1], [shrunk, 1]);
sheet = add_note(sheet, "A step, and what the cloud sees of it: the probe shows one byte of each ciphertext.", 30, 330);
save_sheet(add_comparison(sheet, [tap, 2], [shrunk, 1], "signal_and_byte", ["y", "a byte of [y], over 25"], [-1, 11, 2], 580, 110), ..
    "cloud_view", 2, here);
