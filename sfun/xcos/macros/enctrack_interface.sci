function [x, y, typ] = enctrack_interface(index, job)
    // The interface function of every block. It sees its caller's arg1, as scicos_getvalue does.
    [x, y, typ] = ([], [], []);
    blocks = enctrack_blocks();
    select job
    case "define" then
        x = enctrack_define(blocks(index));
    case "set" then
        x = enctrack_dialog(arg1, blocks(index), index - 1);
    end
endfunction

function block = enctrack_define(row)
    model = scicos_model();
    model.sim = list("et_xcos_block", 4);
    model.blocktype = "d";
    model.dep_ut = [and(row.name <> ["ET_PLANT", "ET_EXOSYSTEM"]), %f];
    model.evtin = ones(bool2s(row.clocked), 1);
    model.out = ones(size(row.outputs, "*"), 1);
    model.out2 = model.out;
    model.outtyp = model.out;
    block = standard_define([5, 3], enctrack_inputs(model, size(row.inputs, "*")), row.fields(:, 2), []);
    block.gui = row.name;
    block.graphics.style = row.name;
    block.graphics.in_label = row.inputs;
    block.graphics.out_label = row.outputs;
    if row.name == "ET_ENCRYPTED" then
        block = enctrack_add_clock(block, 1, []);
    end
endfunction

function model = enctrack_inputs(model, count)
    // Inputs take any size and type, so that a wrong wire reaches the core, which names the cause.
    // Xcos would open a modal box instead, even in batch.
    model.in = -(1:count)';
    model.in2 = -(count + 1:2 * count)';
    model.intyp = -(1:count)';
endfunction

function block = enctrack_dialog(block, row, kind)
    texts = block.graphics.exprs(:);
    texts = [texts; row.fields(size(texts, 1) + 1:$, 2)];  // an older diagram lacks the newer fields
    types = list();
    for i = 1:size(texts, "*")
        types = lstcat(types, list("str", 1));
    end
    context = struct();
    if exists("%scicos_context") then
        context = %scicos_context;
    end
    while %t
        answers = strcat("answer" + string(1:size(texts, "*")), ", ");
        execstr("[ok, " + answers + ", texts] = scicos_getvalue([row.title; row.summary], row.fields(:, 1), types, texts)");
        if ~ok then
            return;
        elseif execstr("block = enctrack_configure(block, row, kind, texts, context)", "errcatch") == 0 then
            return;
        end
        cause = row.title + ": " + strsubst(strcat(lasterror(), " "), row.title + ": ", "");
        if exists("needcompile1") then  // evaluating for a run, where a message would not stop it
            error(cause);
        end
        message(cause);
    end
endfunction

function block = enctrack_configure(block, row, kind, texts, context)
    values = list();
    for i = 1:size(texts, "*")
        if i == 1 && row.name == "ET_ENCRYPTED" then
            values(i) = enctrack_read_controller(texts, context);
        else
            values(i) = enctrack_evaluate(texts(i), context);
        end
    end
    [strings, numbers] = enctrack_settings(row, kind, texts, values, context);
    outputs = evstr(enctrack_request(["sizes", strings], numbers));
    block = enctrack_resize_inputs(block, enctrack_input_labels(row, outputs(1, 3), numbers(11), numbers(12)));  // a saved file forgets that types are free
    block.model.out = outputs(:, 1);
    block.model.out2 = ones(outputs(:, 1));
    block.model.outtyp = 8 - 7 * outputs(:, 2);  // uint8 or double
    if row.name == "ET_CHANNEL" then
        block.model.out = block.model.in;
    end
    [lines, callers] = where();
    if or(callers == "scicos_simulate" | callers == "xcos_simulate") then
        enctrack_check_links(block, row);
        enctrack_show_warnings(row, strings(1));
    end
    block.model.rpar = numbers';
    opar = list();
    for text = strings
        opar($ + 1) = uint8([ascii(text), 0]);
    end
    block.model.opar = opar;
    block.graphics.exprs = texts;
    if row.name == "ET_ENCRYPTED" then
        block = enctrack_add_clock(block, evstr(enctrack_request(["period", strings(1)], [])), numbers);
    end
endfunction

function [strings, numbers] = enctrack_settings(row, kind, texts, values, context)
    // The texts and numbers of a block, as block.c lists them.
    strings = ["", "", "", ""];
    numbers = [kind, 4096, 1, zeros(1, 9)];
    if row.name == "ET_PROBE" then
        numbers(3:4) = [enctrack_whole(values(1), row.fields(1, 1), 1, 128), enctrack_whole(values(2), row.fields(2, 1), 0, 1)];
        return;
    end
    loop = values(1);
    if row.name == "ET_ENCRYPTED" then
        if typeof(values(4)) <> "st" then
            error("The other keys must be a struct, such as struct(""u_max"", 24).");
        end
        keys = enctrack_pairs(values(4), "");
        loop = enctrack_describe(struct(), lstcat(list("controller", loop, "Ts", values(2), "range", values(3)), keys));
        numbers([5, 11, 12]) = [1, enctrack_whole(values(5), row.fields(5, 1), 0, 1), ..
            enctrack_whole(values(6), row.fields(6, 1), 0, 1)];
        if numbers(12) && or(grep(loop.model, ["""weights""", """both""", """output"""]) <> []) then
            error("With the error as its one input, the controller must be one on r - y.");
        end
    elseif and(typeof(loop) <> ["st", "etloop"]) || ~or(fieldnames(loop) == "followed") then
        error(msprintf("""%s"" is not a loop. In the context, write loop = enctrack_loop(...).", texts(1)));
    end
    strings(1:3) = [enctrack_resolve(loop, context), stripblanks(texts(1)), loop.keys];
    numbers(2) = enctrack_whole(loop.exact_bytes, "exact_bytes", 1, 2^30);
    enctrack_prepare(strings(1));
    select row.name
    case "ET_ACTUATOR" then
        numbers(5) = enctrack_whole(values(2), row.fields(2, 1), 0, 1);
    case "ET_REMOTE" then
        if type(values(2)) <> 10 || type(values(3)) <> 1 || ~isscalar(values(3)) || ~(values(3) > 0) then
            error("The endpoint must be text in quotes, and the deadline a positive number.");
        end
        [strings(4), numbers(6)] = (values(2), values(3));
    case "ET_CHANNEL" then
        if type(values(2)) <> 1 || type(values(5)) <> 1 || ~isscalar(values(2)) || ~isscalar(values(5)) then
            error("The share of lost frames and the length of a run must be one number each.");
        end
        numbers(7:10) = [values(2), values(5), enctrack_whole(values(3), row.fields(3, 1), 0, 2^20), ..
            enctrack_whole(values(4), row.fields(4, 1), 0, 2^30)];
    end
endfunction

function enctrack_show_warnings(row, model)
    // A loop has one actuator, so each warning shows once.
    index = 0;
    while or(row.name == ["ET_ACTUATOR", "ET_ENCRYPTED"])
        text = enctrack_request(["warning", model], index);
        if isempty(text) then
            return;
        end
        mprintf("enctrack: warning: %s\n", text);
        index = index + 1;
    end
endfunction

function controller = enctrack_read_controller(texts, context)
    // As in CLR, s is Laplace's variable, whatever the context calls s.
    context.s = %s;
    parts = enctrack_evaluate("list(" + texts(1) + ")", context);
    if length(parts) == 1 then
        controller = parts(1);
        if type(controller) == 2 then
            controller = syslin("c", controller, ones(controller) + 0 * %s);
        end
    elseif length(parts) == 3 || length(parts) == 4 then
        // Under Tustin's rule, a filter of half a sample gives the difference of two samples.
        parts($ + 1) = enctrack_evaluate(texts(2), context) / 2;
        controller = struct("Kp", parts(1), "Ki", parts(2), "Kd", parts(3), "Tf", parts(4));
    else
        error("Give the controller as three numbers P, I, D, or as one fraction in s, syslin or gain.");
    end
endfunction

function labels = enctrack_input_labels(row, count, has_manual, reads_error)
    labels = row.inputs(1:count - 2 * has_manual);
    if reads_error then
        labels = "e";
    end
    if has_manual then
        labels = [labels; "manual"; "u man"];
    end
endfunction

function block = enctrack_resize_inputs(block, labels)
    count = size(labels, "*");
    block.model = enctrack_inputs(block.model, count);
    links = [block.graphics.pin; zeros(count, 1)];
    block.graphics.pin = links(1:count);
    block.graphics.in_implicit = repmat("E", count, 1);
    block.graphics.in_label = labels;
endfunction

function %value = enctrack_evaluate(%text, %context)
    %protection = funcprot(0);  // a context may well define gamma
    for %name = fieldnames(%context)'
        execstr(%name + " = %context(%name)");
    end
    funcprot(%protection);
    if execstr("%value = " + %text, "errcatch") <> 0 then
        error(msprintf("""%s"" cannot be evaluated: %s", %text, strcat(lasterror(), " ")));
    end
endfunction

function value = enctrack_whole(value, label, least, most)
    if type(value) <> 1 || ~isscalar(value) || ~isreal(value) || value <> round(value) || value < least || value > most then
        error(msprintf("""%s"" must be a whole number from %d to %d.", label, least, most));
    end
endfunction
