// Builds Xcos diagrams from a script. Positions are in pixels from the top left of the sheet.

function sheet = new_sheet(context)
    sheet = struct("objects", list(), "context", context);
endfunction

// A block with these texts in its dialog.
function block = stock(name, texts, extent)
    block = evstr(name + "(""define"")");
    if name == "STEP_FUNCTION" then  // its dialog is that of the block inside
        block.model.rpar.objs(1).graphics.exprs = texts;
    else
        block.graphics.exprs = texts;
    end
    block.graphics.style = name;
    block.graphics.sz = [100, 60];
    if argn(2) > 2 then
        block.graphics.sz = extent;
    end
endfunction

// Lines of text on the sheet.
function sheet = add_note(sheet, lines, left, top)
    note = TEXT_f("define");
    text = strcat(lines, "<br>");
    note.graphics.exprs = [text; "2"; "1"];
    note.model.rpar = text;
    note.graphics.style = "TEXT_f;align=left;verticalAlign=top;fontSize=13";
    note.graphics.sz = [7 * max(length(lines)), 18 * size(lines, "*")];
    sheet = add_block(sheet, note, left, top);
endfunction

function [sheet, index] = add_block(sheet, block, left, top)
    block.graphics.orig = [left, top];
    if typeof(block) == "Text" then
        // it has no ports
    elseif block.gui == "ET_PROBE" && block.graphics.exprs(2) == "0" then
        block = enctrack_resize_inputs(block, "+");
    elseif block.gui == "ET_ENCRYPTED" && or([block.graphics.exprs; "0"](5) == "1") then
        block = enctrack_add_clock(enctrack_resize_inputs(block, ["y"; "r"; "manual"; "u man"]), 1, []);
    end
    objects = sheet.objects;
    objects($ + 1) = block;
    sheet.objects = objects;
    index = length(objects);
endfunction

// Where a regular port is. `side` is 0 for an input and 1 for an output.
function point = port_position(sheet, port, side)
    block = sheet.objects(port(1));
    count = size(list(block.model.in, block.model.out)(side + 1), "*");
    [corner, extent] = (block.graphics.orig, block.graphics.sz);
    point = [corner(1) + side * extent(1), corner(2) + extent(2) * port(2) / (count + 1)];
    if block.gui == "SPLIT_f" then
        point = corner + extent / 2;
    end
endfunction

// Links two ports, each [block, number]. `route` is the corners, or the x of one upright stretch.
function sheet = add_link(sheet, from, to, route)
    [first, last] = (port_position(sheet, from, 1), port_position(sheet, to, 0));
    if argn(2) < 4 then
        route = [];
    elseif isscalar(route) then
        route = [route, first(2); route, last(2)];
    end
    sheet = connect(sheet, from, to, [first; route; last], ["pout", "pin"], [1, 1]);
endfunction

function sheet = connect(sheet, from, to, points, fields, color_and_type)
    sheet.objects = enctrack_join(sheet.objects, from, to, fields, color_and_type, points);
endfunction

// A branch point at (x, y), fed from the port `from`.
function [sheet, index] = add_split(sheet, from, x, y)
    split = SPLIT_f("define");
    split.graphics.sz = [7, 7];
    split.graphics.style = "SPLIT_f";
    [sheet, index] = add_block(sheet, split, x - 3.5, y - 3.5);
    sheet = add_link(sheet, from, [index, 1]);
endfunction

// A SampleCLK above each of the blocks that has an event input. Equal ones tick together.
function sheet = add_clocks(sheet, blocks, loop)
    for index = blocks
        graphics = sheet.objects(index).graphics;
        if ~isempty(graphics.pein) then
            [x, y] = (graphics.orig(1) + graphics.sz(1) / 2, graphics.orig(2));
            [sheet, tick] = add_block(sheet, stock("SampleCLK", [loop + ".Ts"; "0"], [40, 24]), x - 20, y - 50);
            sheet = connect(sheet, [tick, 1], [index, 1], [x, y - 26; x, y], ["peout", "pein"], [5, -1]);
        end
    end
endfunction

// Saving drops links from a diagram whose objects were set one by one, so they are assigned once.
function diagram = to_diagram(sheet, name, final_time)
    diagram = scicos_diagram();
    diagram.props.title = name;
    diagram.props.tf = final_time;
    diagram.props.tol(1:2) = [1e-12; 1e-10];
    diagram.props.context = sheet.context;
    diagram.objs = sheet.objects;
endfunction

function save_sheet(sheet, name, final_time, folder)
    xcosDiagramToScilab(fullfile(folder, name + ".zcos"), to_diagram(sheet, name, final_time));
endfunction
