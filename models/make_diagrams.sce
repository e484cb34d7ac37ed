// Regenerates paper.zcos, quadruple_tank.zcos and overflow.zcos beside this script:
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

// y - r from `subtractor`, on a scope and in the workspace.
function sheet = add_error(sheet, ends, subtractor, loop, name, limits, top)
    [sheet, difference] = add_block(sheet, subtractor, 290, top + 365);
    sheet = add_link(sheet, ends.y, [difference, 1], [235, top + 385]);
    sheet = add_link(sheet, ends.r, [difference, 2], 205);
    [sheet, tap] = add_split(sheet, [difference, 1], 450, top + 395);
    scope = stock("CSCOPE", ["2 5 3 7 9 11 13 15"; "-1"; "[]"; "[600; 400]"; string(limits(:)); "2"; "0"; name], [60, 60]);
    [sheet, scope] = add_block(sheet, scope, 500, top + 365);
    sheet = add_link(add_clocks(sheet, scope, loop), [tap, 1], [scope, 1]);
    sheet = add_recorder(sheet, [tap, 2], name, loop, 630, top + 425, [450, top + 445]);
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
save_sheet(sheet, "paper", 200, here);

sheet = new_sheet([paper; ..
    "// The earlier method, equation (8), on the same q. It goes wrong at step 4."; ..
    "earlier = enctrack_loop(enctrack_example(""paper""), ""gamma"", ""$gamma"", ""s"", ""$s"", ""restore"", ""previous"");"]);
sheet = add_exact_loop(sheet, "loop", "tracking_error", [-30, 5, 12], 0, %f);
sheet = add_exact_loop(sheet, "earlier", "earlier_error", [-30, 5, 12], 500, %f);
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
save_sheet(sheet, "quadruple_tank", 600, here);
