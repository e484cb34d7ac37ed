function enctrack_check_links(block, row)
    // Xcos would drop a half-wired block, or never run it, and simulate the rest.
    graphics = block.graphics;
    if and([graphics.pin; graphics.pout] == 0) then
        return;
    end
    for port = find(graphics.pin == 0)
        error(msprintf("Port %s is not connected.", graphics.in_label(port)));
    end
    if or(graphics.pein == 0) then
        error("It has no clock. Connect a SampleCLK with the period loop.Ts to its event input.");
    end
    for port = find(block.model.outtyp == 8 & exists("scs_m"))
        reader = enctrack_reader_of_doubles(scs_m.objs, graphics.pout(port));
        if reader <> "" && or(row.outputs(port) == ["u", "y", "v", "r"]) then
            error(msprintf("Port %s carries exact fractions, which %s cannot read. The design is exact " + ..
                "because the model''s numbers are short. Give the loop ""arithmetic"", ""double"", " + ..
                "or put a Probe between them.", row.outputs(port), reader));
        elseif reader <> "" then
            error(msprintf("Port %s carries a ciphertext, as uint8, but %s reads doubles.", row.outputs(port), reader));
        end
    end
endfunction

function name = enctrack_reader_of_doubles(objects, link_index)
    // The name of a stock block on that link which takes only doubles, or "".
    name = "";
    if link_index < 1 || link_index > length(objects) || typeof(objects(link_index)) <> "Link" then
        return;
    end
    wire = objects(link_index);
    port = wire.to;
    if port(3) == 0 then  // drawn backwards
        port = wire.from;
    end
    block = objects(port(1));
    if block.gui == "SPLIT_f" then
        for branch = block.graphics.pout'
            if name == "" then
                name = enctrack_reader_of_doubles(objects, branch);
            end
        end
    elseif or(block.gui == ["CLSS", "DLSS", "CLR", "DLR", "PID", "INTEGRAL_m", "INTEGRAL_f", "GAINBLK_f", ..
        "GAIN_f", "BIGSOM_f", "SATURATION", "CSCOPE", "CMSCOPE", "DOLLAR_f", "TIME_DELAY", "AFFICH_m"]) then
        name = block.gui;
    end
endfunction

function block = enctrack_add_clock(block, period, numbers)
    // Wraps a block and a SampleCLK into one that needs no event input, as CLOCK_c is built.
    inner = scicos_block(gui = "ET_ENCRYPTED", graphics = scicos_graphics(pin = 0 * block.graphics.pin, pout = [0; 0], pein = 0), ..
        model = scicos_model(sim = list("et_xcos_block", 4), blocktype = "d", dep_ut = [%t, %f], evtin = 1, ..
        in = block.model.in, in2 = block.model.in2, intyp = block.model.intyp, ..
        out = block.model.out, out2 = block.model.out2, outtyp = block.model.outtyp, ..
        rpar = numbers(:), opar = block.model.opar));
    tick = SampleCLK("define");
    tick.graphics.exprs = [msprintf("%.17g", period); "0"];
    tick.model.rpar = [period; 0];
    objects = enctrack_join(list(inner, tick), [2, 1], [1, 1], ["peout", "pein"], [5, -1]);
    for side = ["IN_f", "OUT_f"]
        for port = 1:[size(block.model.in, "*"), 2](1 + (side == "OUT_f"))
            edge = evstr(side + "(""define"")");
            edge.graphics.exprs = string(port);
            edge.model.ipar = port;
            objects($ + 1) = edge;
            ends = [length(objects), 1; 1, port];
            if side == "OUT_f" then
                ends = ends([2, 1], :);
            end
            objects = enctrack_join(objects, ends(1, :), ends(2, :), ["pout", "pin"], [1, 1]);
        end
    end
    diagram = scicos_diagram();
    diagram.objs = objects;
    block.model.sim = "csuper";
    block.model.blocktype = "h";
    block.model.ipar = 1;  // a mask, so that Xcos evaluates this dialog and not those inside
    block.model.opar = list();
    block.model.rpar = diagram;
endfunction

function objects = enctrack_join(objects, from, to, fields, color_and_type, points)
    // Links two ports, each [block, number].
    if argn(2) < 6 then
        points = zeros(2, 2);
    end
    objects($ + 1) = scicos_link(xx = points(:, 1), yy = points(:, 2), ct = color_and_type, ..
        from = [from, 0], to = [to, 1]);
    ports = [from; to];
    for side = 1:2
        block = objects(ports(side, 1));
        links = block.graphics(fields(side));
        links(ports(side, 2)) = length(objects);
        block.graphics(fields(side)) = links;
        objects(ports(side, 1)) = block;
    end
endfunction
