// Each mistake in a diagram gives a message that names the block and the cause.
exec("models/drawing.sci", -1);
global checks
checks = 0;

// A loop in doubles around a stock plant. `mistake` names what to get wrong.
function diagram = loop_diagram(mistake, context)
    sheet = new_sheet(["model = struct(""A"", 0.5, ""B"", 1, ""C"", 1, ""S"", 1, ""bounds"", struct(""x0"", 2));"; ..
        "loop = enctrack_loop(model, ""arithmetic"", ""double"", ""cipher"", ""none"");"; ..
        "other = enctrack_loop(model, ""arithmetic"", ""double"", ""tolerance"", 0.1);"; context]);
    [sheet, plant] = add_block(sheet, stock("DLSS", ["0.5"; "1"; "1"; "0"; "0"]), 0, 0);
    source = stock("CONST_m", ["1", "[1; 2]", "int32(1)"](1 + (mistake == "size") + 2 * (mistake == "type")));
    [sheet, source] = add_block(sheet, source, 0, 0);
    [sheet, sensor] = add_block(sheet, stock("ET_SENSOR", ["loop", "lop"](1 + (mistake == "dialog"))), 0, 0);
    [sheet, reference] = add_block(sheet, stock("ET_REFERENCE", "loop"), 0, 0);
    controller = stock("ET_CONTROLLER", "loop");
    if mistake == "remote" then
        controller = stock("ET_REMOTE", ["loop"; "endpoint"; "5"]);
    end
    [sheet, cloud] = add_block(sheet, controller, 0, 0);
    [sheet, actuator] = add_block(sheet, stock("ET_ACTUATOR", [["loop", "other"](1 + (mistake == "design")); "1"]), 0, 0);
    [sheet, sink] = add_block(sheet, stock("TOWS_c", ["100"; "level"; "0"]), 0, 0);
    [sheet, tap] = add_split(sheet, [plant, 1], 0, 0);
    sheet = add_link(add_link(sheet, [tap, 1], [sensor, 1]), [tap, 2], [sink, 1]);
    sheet = add_link(add_link(sheet, [source, 1], [reference, 1]), [actuator, 1], [plant, 1]);
    sheet = add_link(sheet, [sensor, 1], [cloud, 1 + (mistake == "swapped")]);
    if mistake <> "open" then
        sheet = add_link(sheet, [reference, 1], [cloud, 2 - (mistake == "swapped")]);
    end
    sheet = add_link(sheet, [cloud, 1], [actuator, 1]);
    sheet = add_clocks(sheet, [plant, sink, sensor], "loop");
    if mistake <> "no clock" then
        sheet = add_clocks(sheet, reference, ["loop", "slow"](1 + (mistake == "slow clock")));
    end
    diagram = to_diagram(sheet, "mistake", 40);
endfunction

function check_tracks(mistake, context)
    global checks
    scicos_simulate(loop_diagram(mistake, context), list(), "nw");
    assert_checkalmostequal(level.values($), 1, 1e-5);
    checks = checks + 1;
endfunction

// Xcos prints the message of a dialog, and raises one of its own, so both are searched.
function check_message(mistake, words, context)
    global checks
    file = tempname();
    diary(file);
    failed = execstr("scicos_simulate(loop_diagram(mistake, context), list(), ""nw"")", "errcatch") <> 0;
    shown = strcat(lasterror(), " ");
    diary(file, "close");
    if ~failed | isempty(strindex(shown + strcat(mgetl(file), " "), words)) then
        error(msprintf("The mistake ""%s"" gave: %s", mistake, shown));
    end
    checks = checks + 1;
endfunction

check_tracks("none", []);
check_message("swapped", "Cloud controller: The sensor input received a reference frame", []);
check_message("open", "Cloud controller: Port [v] is not connected", []);
check_message("size", "Reference encryptor: Port v carries 2 values, but needs 1", []);
check_message("type", "Reference encryptor: Port 1 carries a type other", []);
check_message("no clock", "Reference encryptor: It has no clock", []);
check_message("slow clock", "The reference encryptor has no clock, or a slower one", "slow = struct(""Ts"", 5);");
check_message("design", "Actuator: The control frame comes from another design", []);
check_message("dialog", "Sensor encryptor: ""lop"" cannot be evaluated", []);
check_message("none", "Sensor encryptor: gamma is 2, but must be in (0, 1]", ..
    "g = 2; loop = enctrack_loop(model, ""arithmetic"", ""double"", ""gamma"", ""$g"");");
check_message("none", "nearest is ""gamma""", "loop = enctrack_loop(model, ""gama"", 1);");
check_message("none", "absent", "loop.keys = ""absent"";");
check_tracks("none", []);

// Keys from files, and a controller in another process.
command = """" + getenv("ENCTRACK_BUILD") + "/bin/enctrack"" ";
model_file = fullfile(TMPDIR, "model.json");
mputl("{""A"": 0.5, ""B"": 1, ""C"": 1, ""S"": 1, ""arithmetic"": ""double"", ""cipher"": ""joye-libert""}", model_file);
context = msprintf("loop = enctrack_loop(""%s"", ""keys"", ""%s/keys""); endpoint = ""ipc://%s/cloud"";", model_file, TMPDIR, TMPDIR);
assert_checkequal(host(command + "keygen " + model_file + " --out " + TMPDIR + "/keys >/dev/null"), 0);
check_tracks("none", context);
host(msprintf("timeout 60 %s serve %s --key %s/keys --listen ipc://%s/cloud >/dev/null 2>&1 & echo $! >%s/pid", ..
    command, model_file, TMPDIR, TMPDIR, TMPDIR));
check_tracks("remote", context);
host("kill $(cat " + TMPDIR + "/pid)");
mprintf("xcos: %d passed, 0 failed\n", checks);
