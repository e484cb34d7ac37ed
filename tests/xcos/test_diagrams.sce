// The saved diagrams, reloaded in Xcos.
function table = from_command(model, steps)
    file = fullfile(TMPDIR, "run.csv");
    command = msprintf("""%s/bin/enctrack"" simulate models/%s.json --cipher none --steps %d --csv %s >/dev/null 2>&1", ..
        getenv("ENCTRACK_BUILD"), model, steps, file);
    assert_checkequal(host(command), 0);
    table = csvRead(file, ",", ".", "double", [], [], [], 1);
endfunction

importXcosDiagram("models/paper.zcos");
scicos_simulate(scs_m, list(), "nw");
vector = evstr(csvRead("tests/vectors/paper.csv", ",", ".", "string", [], [], [], 1));
assert_checkequal(size(tracking_error.values), [200, 2]);
assert_checkalmostequal(control_input.values(1:60, :), vector(:, 7:8), 1e-15);
assert_checkalmostequal(tracking_error.values(1:15, :), vector(1:15, 3:4) - vector(1:15, 5:6), 1e-8);
assert_checkalmostequal(tracking_error.values(200, :) * 2 ^ 199, [-5.3, -0.9] + [0.2, -0.8], 1e-12);

// The context's s reaches the blocks, which leaves u as it is only if gamma stays admissible.
assert_checktrue(execstr("scicos_simulate(scs_m, list(), struct(""s"", 1/3), ""nw"")", "errcatch") <> 0);

// Two loops in one diagram, with their scopes drawn.
importXcosDiagram("models/overflow.zcos");
scicos_simulate(scs_m, list());
assert_checkalmostequal(tracking_error.values, vector(1:12, 3:4) - vector(1:12, 5:6), 1e-8);
assert_checkequal(earlier_error.values(1:5, :), tracking_error.values(1:5, :));
assert_checktrue(abs(earlier_error.values(6:$, 1)) > 5);
assert_checkequal(size(winsid(), "*"), 2);
close(winsid());

importXcosDiagram("models/quadruple_tank.zcos");
scicos_simulate(scs_m, list(), "nw");
wanted = from_command("quadruple_tank", 600);
assert_checkequal(size(tracking_error.values), [600, 2]);
assert_checkalmostequal(tracking_error.values, wanted(:, 3:4) - wanted(:, 5:6), 0, 1e-6);

latest = tracking_error.values;

// Diagrams that were saved with the first version of the blocks.
importXcosDiagram("tests/stored/version1/paper.zcos");
scicos_simulate(scs_m, list(), "nw");
assert_checkalmostequal(control_input.values(1:60, :), vector(:, 7:8), 1e-15);
importXcosDiagram("tests/stored/version1/quadruple_tank.zcos");
scicos_simulate(scs_m, list(), "nw");
assert_checkalmostequal(tracking_error.values, latest, 0, 1e-6);

// The walk-through of docs/xcos.md, with a recorder in the place of its scope.
exec("models/drawing.sci", -1);
page = mgetl("docs/xcos.md");
first = find(page == "```scilab", 1);
sheet = new_sheet(page(first + (1:4)));
parts = list(stock("CLSS", ["-1"; "1"; "1"; "0"; "0"]), stock("CONST_m", "1"), stock("ET_SENSOR", "loop"), ..
    stock("ET_REFERENCE", "loop"), stock("ET_CONTROLLER", "loop"), stock("ET_ACTUATOR", ["loop"; "1"]), ..
    stock("TOWS_c", ["500"; "level"; "0"]));
for block = parts
    sheet = add_block(sheet, block, 0, 0);
end
sheet = add_split(sheet, [1, 1], 0, 0);
for wire = [8 1 3 1; 8 2 7 1; 2 1 4 1; 3 1 5 1; 4 1 5 2; 5 1 6 1; 6 1 1 1]'
    sheet = add_link(sheet, wire(1:2)', wire(3:4)');
end
scicos_simulate(to_diagram(add_clocks(sheet, [3, 4, 7], "loop"), "walk", 30), list(), "nw");
assert_checkalmostequal(level.values($), 1, 1e-4);

// The sliders rerun the diagram.
exec("models/sliders.sce", -1);
fine = get("tank_curve").data($, 2);
assert_checkalmostequal(fine, max(abs(latest($, :))), 1e-9);
set("tank_s", "value", 12);
rerun_tank();
assert_checktrue(get("tank_curve").data($, 2) > 100 * fine);
assert_checkequal(get("tank_caption", "string"), "<html>gamma = 0.90, s = 2^-12, not encrypted</html>");
mprintf("xcos: 6 passed, 0 failed\n");
