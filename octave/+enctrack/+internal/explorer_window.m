function ui = explorer_window (react)
  ## The explorer's controls and axes. REACT is called with the tag of the control that was used.
  ui.window = figure ("name", "enctrack explorer", "numbertitle", "off", "menubar", "none",
                      "position", [20, 20, 1200, 780], "color", "w", "__graphics_toolkit__", "qt");
  place = @(style, tag, box, varargin) uicontrol (
    ui.window, "style", style, "tag", tag, "units", "normalized", "position", box,
    "backgroundcolor", "w", "interruptible", "off", "callback", @(~, ~) react (tag), varargin{:});
  label = @(tag, box, text) place ("text", tag, box, "string", text, "horizontalalignment", "left");

  top = 0.955;
  for tag = {"gamma", "s", "q"}
    ui.([tag{1} "_label"]) = label ([tag{1} "_label"], [0.015, top, 0.115, 0.03], tag{1});
    ui.(tag{1}) = place ("slider", tag{1}, [0.13, top, 0.26, 0.03], "backgroundcolor", [0.9, 0.9, 0.9]);
    top -= 0.042;
  endfor
  ui.certify = place ("checkbox", "certify", [0.015, top + 0.005, 0.18, 0.03],
                      "string", "take q from the certificate");
  ui.gap = place ("checkbox", "gap", [0.2, top + 0.005, 0.2, 0.03],
                  "string", "map the gap to the plain loop");
  left = 0.015;
  for tag = {"form", "restore", "cipher"}
    label ("", [left, 0.795, 0.12, 0.025], tag{1});
    ui.(tag{1}) = place ("popupmenu", tag{1}, [left, 0.76, 0.12, 0.035],
                         "string", __enctrack__ ("choices", tag{1}));
    left += 0.1275;
  endfor
  ui.encrypt = place ("pushbutton", "encrypt", [0.015, 0.705, 0.12, 0.04], "string", "Run encrypted");
  ui.export = place ("pushbutton", "export", [0.1425, 0.705, 0.12, 0.04], "string", "Export design to");
  ui.file = place ("edit", "file", [0.27, 0.705, 0.12, 0.04], "string", "design.json", "callback", []);
  ui.message = label ("message", [0.015, 0.535, 0.375, 0.16], "");
  set (ui.message, "verticalalignment", "top", "max", 2);

  ui.map = axes (ui.window, "position", [0.06, 0.07, 0.33, 0.41], "tag", "map");
  ui.panels = arrayfun (@(i) axes (ui.window, "position", [0.47, 1.02 - 0.317 * i, 0.51, 0.26]), 1:3);
endfunction
