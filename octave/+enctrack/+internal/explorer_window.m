function ui = explorer_window (react)
  ## The explorer's controls and axes. REACT is called with the tag of the control that was used.
  ui.window = figure ("name", "enctrack explorer", "numbertitle", "off", "menubar", "none",
                      "position", [20, 20, 1200, 780], "color", "w", "__graphics_toolkit__", "qt");
  place = @(style, tag, box, varargin) uicontrol (
    ui.window, "style", style, "tag", tag, "units", "normalized", "position", box,
    "backgroundcolor", "w", "callback", @(~, ~) react (tag), varargin{:});
  label = @(tag, box, text) place ("text", tag, box, "string", text, "horizontalalignment", "left");

  top = 0.955;
  for tag = {"gamma", "s", "q"}
    ui.([tag{1} "_label"]) = label ([tag{1} "_label"], [0.015, top, 0.115, 0.03], tag{1});
    ui.(tag{1}) = place ("slider", tag{1}, [0.13, top, 0.29, 0.03], "backgroundcolor", [0.9, 0.9, 0.9]);
    top -= 0.042;
  endfor
  ui.certify = place ("checkbox", "certify", [0.015, top + 0.005, 0.18, 0.03],
                      "string", "take q from the certificate");
  ui.designed = place ("checkbox", "designed", [0.2, top + 0.005, 0.23, 0.03],
                       "string", "designed gains, in place of K and L");
  left = 0.015;
  for menu = {"form", "restore", "cipher", "measure"; "form", "restore", "cipher", "the map shows"}
    label ("", [left, 0.795, 0.1, 0.025], menu{2});
    if (strcmp (menu{1}, "measure"))
      choices = enctrack.internal.explorer_measures ();
    else
      choices = __enctrack__ ("choices", menu{1});
    endif
    width = merge (any (strcmp (menu{1}, {"form", "measure"})), 0.112, 0.092);
    ui.(menu{1}) = place ("popupmenu", menu{1}, [left, 0.76, width, 0.035], "string", choices);
    left += width + 0.004;
  endfor
  ui.encrypt = place ("pushbutton", "encrypt", [0.015, 0.705, 0.098, 0.04], "string", "Run encrypted");
  ui.stop = place ("pushbutton", "stop", [0.1175, 0.705, 0.098, 0.04], "string", "Stop");
  ui.export = place ("pushbutton", "export", [0.22, 0.705, 0.098, 0.04], "string", "Export to");
  ui.file = place ("edit", "file", [0.3225, 0.705, 0.098, 0.04], "string", "design.json", "callback", []);
  ui.message = label ("message", [0.015, 0.535, 0.405, 0.16], "");
  set (ui.message, "verticalalignment", "top", "max", 2);

  ui.map_place = [0.055, 0.07, 0.33, 0.41];
  ui.map = axes (ui.window, "position", ui.map_place, "tag", "map");
  ui.panels = arrayfun (@(i) axes (ui.window, "position", [0.51, 1.005 - 0.236 * i, 0.475, 0.195]), 1:4);
endfunction
