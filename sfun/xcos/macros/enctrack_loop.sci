function loop = enctrack_loop(model, varargin)
    // Describes an encrypted loop, in a diagram's context.
    //   loop = enctrack_loop(model, key, value, ...)
    // model is a model file, or a struct of matrices with the same keys. Each key overrides it.
    // A value "$name" follows the context variable of that name, also when a script changes it.
    // "keys" names a folder from enctrack keygen; otherwise keys are made for each run.
    // "exact_bytes" is the room on a wire for each entry of an exact signal.
    pairs = varargin;
    if typeof(model) == "st" then
        pairs = lstcat(enctrack_pairs(model, ""), pairs);
        model = "{}";
    elseif type(model) <> 10 | size(model, "*") <> 1 then
        error("enctrack_loop: The model must be a file name or a struct.");
    end
    if modulo(length(pairs), 2) <> 0 then
        error("enctrack_loop: Keys and values must come in pairs.");
    end
    loop = struct("model", "", "Ts", 1, "keys", "", "exact_bytes", 4096, "followed", []);
    fixed = list();
    for i = 1:2:length(pairs)
        [key, value] = (pairs(i), pairs(i + 1));
        if type(key) <> 10 then
            error("enctrack_loop: A key must be text.");
        elseif or(key == ["keys", "exact_bytes"]) then
            loop(key) = value;
        elseif type(value) == 10 && part(value(1), 1) == "$" then
            loop.followed = [loop.followed; key, part(value(1), 2:$)];
        else
            fixed = lstcat(fixed, list(key, value));
        end
    end
    loop.model = enctrack_amend(model, fixed);
    loop.Ts = evstr(enctrack_request(["period", loop.model], []));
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
    report = strsplit(enctrack_request(["report", enctrack_resolve(loop, context)], []), ascii(10));
endfunction

function file = enctrack_example(name)
    // The path of a model file that comes with enctrack, such as "paper".
    file = fullfile(ENCTRACK_ROOT, "models", name + ".json");
endfunction
