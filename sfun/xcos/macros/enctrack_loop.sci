function %loop = enctrack_loop(%model, varargin)
    // Describes an encrypted loop, in a diagram's context.
    //   loop = enctrack_loop(model, key, value, ...)
    // model is a model file, a struct with the same keys, or a syslin plant. Each key overrides it.
    // "plant" and "controller" take a syslin, and "controller" also a gain.
    // A value "$name" follows the context variable of that name, also when a script changes it.
    // "keys" names a folder from enctrack keygen; otherwise keys are made for each run.
    // "exact_bytes" is the room on a wire for each entry of an exact signal.
    // loop.Ts is the sample time, and loop.wires.y, .v and .u are the bytes of each ciphertext.
    %loop = enctrack_describe(%model, varargin);
    if or(%loop.followed(:, 1) == "Ts") then
        // Xcos does not rerun the context for a script's values, so Ts is looked up at each use.
        %loop = mlist(["etloop", "model", "keys", "exact_bytes", "followed"], ..
            %loop.model, %loop.keys, %loop.exact_bytes, %loop.followed);
    else  // a model that cannot be designed is reported by its blocks
        execstr("%loop.wires = %etloop_e(""wires"", %loop)", "errcatch");
    end
endfunction

function %value = %etloop_e(%field, %loop)
    %context = struct();
    for %name = %loop.followed(:, 2:$)'
        if exists(%name) then
            %context(%name) = evstr(%name);
        end
    end
    %json = enctrack_resolve(%loop, %context);
    if %field == "Ts" then
        %value = evstr(enctrack_request(["period", %json], []));
    elseif %field == "wires" then
        enctrack_prepare(%json);
        %bytes = evstr(enctrack_request(["wires", %json], []));
        %value = struct("y", %bytes(1), "v", %bytes(2), "u", %bytes(3));
    else
        error("A loop has no field " + %field + ".");
    end
endfunction

function loop = enctrack_describe(model, pairs)
    if or(typeof(model) == ["state-space", "rational"]) then
        model = struct("plant", model);
    end
    if typeof(model) == "st" then
        pairs = lstcat(enctrack_pairs(model, ""), pairs);
        model = "{}";
    elseif type(model) <> 10 | size(model, "*") <> 1 then
        error("enctrack_loop: The model must be a file name, a struct or a syslin.");
    end
    if modulo(length(pairs), 2) <> 0 then
        error("enctrack_loop: Keys and values must come in pairs.");
    end
    loop = struct("model", "", "Ts", 1, "keys", "", "exact_bytes", 4096, "followed", []);
    fixed = list();
    periods = [];
    for i = 1:2:length(pairs)
        [key, value] = (pairs(i), pairs(i + 1));
        if type(key) <> 10 then
            error("enctrack_loop: A key must be text.");
        elseif or(key == ["keys", "exact_bytes"]) then
            loop(key) = value;
        elseif type(value) == 10 && part(value(1), 1) == "$" then
            loop.followed = [loop.followed; key, part(value(1), 2:$)];
        elseif or(typeof(value) == ["state-space", "rational"]) then
            fixed = lstcat(fixed, enctrack_system_pairs(key, value));
            if key == "plant" then  // it will be wired to stock blocks
                fixed = lstcat(list("arithmetic", "double"), fixed);
            end
            if type(value.dt) == 1 then
                periods = [periods, value.dt];
            end
        else
            fixed = lstcat(fixed, list(key, value));
        end
    end
    if ~isempty(periods) then
        fixed = lstcat(list("Ts", periods(1)), fixed);
    end
    loop.model = enctrack_amend(model, fixed);
    loop.Ts = evstr(enctrack_request(["period", loop.model], []));
    for period = periods
        if abs(period - loop.Ts) > 1e-9 * loop.Ts then
            error(msprintf("enctrack_loop: A system has a sample time of %g, but Ts is %g.", period, loop.Ts));
        end
    end
endfunction

function pairs = enctrack_pairs(fields, prefix)
    pairs = list();
    for name = fieldnames(fields)'
        pairs = lstcat(pairs, list(prefix + name, fields(name)));
    end
endfunction

function json = enctrack_amend(model, pairs)
    // The model's JSON with those keys set.
    words = ["model", model];
    numbers = [];
    i = 1;
    while i < length(pairs)
        [key, value] = (pairs(i), pairs(i + 1));
        i = i + 2;
        if typeof(value) == "st" then
            pairs = lstcat(pairs, enctrack_pairs(value, key + "."));
        elseif or(typeof(value) == ["state-space", "rational"]) then
            pairs = lstcat(pairs, enctrack_system_pairs(key, value));
        elseif or(key == ["feedback_poles", "observer_poles"]) && type(value) == 1 && ~isreal(value) then
            pairs = lstcat(pairs, list(key, [real(value(:)), imag(value(:))]));
        elseif type(value) == 10 && size(value, "*") == 1 && value <> "" then
            words = [words, key, value];
        elseif or(type(value) == [4, 8]) || (or(type(value) == [1, 5]) && isreal(value)) then
            if type(value) == 8 then
                value = double(value);
            end
            words = [words, key, ""];
            numbers = [numbers; size(value, 1); size(value, 2); full(value(:) * 1)];
        else
            error(key + ": The value must be real numbers or one text.");
        end
    end
    json = enctrack_request(words, numbers);
endfunction

function json = enctrack_resolve(loop, context)
    // The loop's model with the present values of the variables that it follows.
    pairs = list();
    for i = 1:size(loop.followed, 1)
        if ~isfield(context, loop.followed(i, 2)) then
            error(msprintf("The loop follows ""%s"", which the context does not define.", loop.followed(i, 2)));
        end
        pairs = lstcat(pairs, list(loop.followed(i, 1), context(loop.followed(i, 2))));
    end
    json = enctrack_amend(loop.model, pairs);
endfunction

function report = enctrack_report(loop, context)
    // The design report as lines of text. context is a struct of the variables that it follows.
    if argn(2) < 2 then
        context = struct();
    end
    json = enctrack_resolve(loop, context);
    enctrack_prepare(json);
    report = [tokens(enctrack_request(["report", json], []), ascii(10)); ""];
endfunction

function enctrack_prepare(json)
    // Waits for the design in short turns, between which Scilab sees Ctrl-C, and shows a long one.
    [shown, turns] = ("", 0);
    stage = enctrack_request(["prepare", json], []);
    while ~isempty(stage)
        turns = turns + 1;
        if turns > 4 && stage <> shown then
            mprintf("enctrack: %s\n", stage);
            shown = stage;
        end
        stage = enctrack_request(["prepare", json], []);
    end
endfunction

function file = enctrack_example(name)
    // The path of a model file that comes with enctrack, such as "paper".
    file = fullfile(enctrack_root(), "models", name + ".json");
endfunction
