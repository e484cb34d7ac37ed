classdef Explorer < handle
  ## What the controls of enctrack.explore do. The controls themselves hold the settings.

  properties (SetAccess = private)
    ui, model, steps, given_steps, grid, mapped, marker
    replaceable = "";
  endproperties

  methods
    function self = Explorer (model, steps)
      self.model = model;
      self.given_steps = steps;
      [d, failure] = self.design_near ({});
      if (isempty (d))
        rethrow (failure);
      endif
      self.ui = enctrack.internal.explorer_window (@(tag) self.react (tag));
      self.choose ("form", d.form);
      given = jsondecode (model);
      if (isfield (given, "cipher"))
        self.choose ("cipher", given.cipher);
      endif
      set (self.ui.certify, "value", d.certified && ! isfield (given, "modulus_bits"));
      set (self.ui.gap, "value", ! isempty (d.gain_error));
      self.adopt (d);
      self.draw_map ();
      self.show ("none");
    endfunction

    function react (self, tag)
      switch (tag)
        case {"gamma", "s"}
          self.snap (1 + strcmp (tag, "s"));
        case "q"
          set (self.ui.certify, "value", 0);
        case "form"
          set (self.ui.certify, "value", 1);
          self.adopt (self.design_near ({"form", self.chosen("form"), "restore", []}));
        case "map"
          self.take_click ();
        case "export"
          self.export ();
          return;
      endswitch
      if (any (strcmp (tag, {"form", "restore", "gap"})))
        self.draw_map ();
      endif
      self.show (merge (strcmp (tag, "encrypt"), self.chosen ("cipher"), "none"));
    endfunction

    function text = chosen (self, menu)
      text = get (self.ui.(menu), "string"){get (self.ui.(menu), "value")};
    endfunction

    function choose (self, menu, text)
      set (self.ui.(menu), "value", find (strcmp (get (self.ui.(menu), "string"), text)));
    endfunction

    function at = position (self)
      at = round ([get(self.ui.gamma, "value"), get(self.ui.s, "value")]);
      at = min (at, cellfun (@numel, self.grid.values));
    endfunction

    function move_to (self, at)
      set (self.ui.gamma, "value", at(1));
      set (self.ui.s, "value", at(2));
    endfunction

    function [d, failure] = design_near (self, pairs)
      ## The model's design, or failing that one with less of the model kept; else [].
      d = failure = [];
      freer = {{}, {"gamma", [], "s", []}, {"gamma", [], "s", [], "modulus_bits", 64}};
      for i = 1:numel (freer)
        try
          d = enctrack.LoopDesign (enctrack.internal.model_json (
                {self.model}, [pairs, {"cipher", "none"}, freer{i}]));
          return;
        catch failure
        end_try_catch
      endfor
    endfunction

    function adopt (self, d)
      ## Sets the sliders' ranges and places from a design, or to wide ranges for [].
      self.grid = enctrack.internal.explorer_grid (d);
      at = ceil (cellfun (@numel, self.grid.values) / 2);
      bits = 64;
      if (! isempty (d))
        at = [find(self.grid.values{1} == d.gamma), find(self.grid.values{2} == d.s)];
        bits = d.modulus_bits;
        self.choose ("restore", d.restore);
      endif
      self.steps = merge (isempty (self.given_steps),
                          merge (strcmp (self.chosen ("form"), "finite-memory"), 600, 60),
                          self.given_steps);
      tops = max ([cellfun(@numel, self.grid.values), bits + 32], 2);
      sliders = [self.ui.gamma, self.ui.s, self.ui.q];
      for i = 1:3
        set (sliders(i), "min", 1, "max", tops(i), "value", [at, bits](i),
             "sliderstep", min ([1, 5] / (tops(i) - 1), 1));
      endfor
    endfunction

    function snap (self, moved)
      at = self.position ();
      pairs = self.grid.pairs(self.grid.pairs(:, moved) == at(moved), :);
      if (! isempty (pairs))
        [~, nearest] = min (sum (abs (pairs - at), 2));
        at = pairs(nearest, :);
      endif
      self.move_to (at);
    endfunction

    function take_click (self)
      hit = round (get (self.ui.map, "currentpoint")(1, 1:2));
      hit = min (max (hit, 1), cellfun (@numel, self.mapped));
      self.move_to ([self.mapped{1}(hit(1)), self.mapped{2}(hit(2))]);
    endfunction

    function pairs = settings (self, cipher)
      at = self.position ();
      bits = merge (get (self.ui.certify, "value") != 0, [], round (get (self.ui.q, "value")));
      pairs = {"form", self.chosen("form"), "restore", self.chosen("restore"), "cipher", cipher, ...
               "gamma", self.grid.texts{1}{at(1)}, "s", self.grid.texts{2}{at(2)}, ...
               "modulus_bits", bits};
    endfunction

    function d = design (self, cipher)
      d = enctrack.LoopDesign (enctrack.internal.model_json ({self.model}, self.settings (cipher)));
    endfunction

    function draw_map (self)
      ## Each point takes q from its certificate, or from the slider if none has one.
      for axis = 1:2
        count = numel (self.grid.values{axis});
        self.mapped{axis} = fliplr (count:-ceil (count / 17):1);
        lists{axis} = strjoin (self.grid.texts{axis}(self.mapped{axis})(:)', " ");
      endfor
      colorbar (self.ui.map, "off");
      cla (self.ui.map);
      try
        for bits = {[], round(get (self.ui.q, "value"))}
          result = enctrack.sweep ({self.model}, self.settings ("none"){:}, "gamma", lists{1},
                                   "s", lists{2}, "modulus_bits", bits{1}, "steps", self.steps);
          if (any (result.certified(:)))
            break;
          endif
        endfor
        shown = merge (get (self.ui.gap, "value") != 0, {result.mean_gap, "mean gap"},
                       {result.final_error, "final error"});
        picture = enctrack.internal.draw_map (self.ui.map, result, log10 (shown{1}),
                                              ["log10 of the " shown{2} "; grey fails"]);
        set (picture, "buttondownfcn", @(~, ~) self.react ("map"));
      catch  # no pair works, and show gives the reason
      end_try_catch
      set (self.ui.map, "tag", "map");
      self.marker = line (self.ui.map, NaN, NaN, "marker", "o", "markersize", 10, "color", "r",
                          "linewidth", 2, "hittest", "off", "xliminclude", "off", "yliminclude", "off");
    endfunction

    function show (self, cipher)
      at = self.position ();
      names = {"gamma", "s"};
      for axis = 1:2
        set (self.ui.([names{axis} "_label"]), "string",
             [names{axis} " = " enctrack.internal.short_number(self.grid.values{axis}(at(axis)))]);
        cells = self.mapped{axis};
        set (self.marker, ["xy"(axis) "data"],
             1 + (at(axis) - cells(1)) / max (diff ([cells, cells(end)])(1), 1));
      endfor
      if (! strcmp (cipher, "none"))
        self.say (true, sprintf ("Running %d steps under %s...", self.steps, cipher));
        drawnow ();
      endif
      try
        run = enctrack.internal.run_loop (self.design (cipher), self.steps, false);
        enctrack.internal.draw_run (self.ui.panels, run);
        if (get (self.ui.certify, "value"))
          set (self.ui.q, "value", min (run.report.modulus_bits, get (self.ui.q, "max")));
        endif
        set (self.ui.q_label, "string", ["q = " run.report.modulus]);
        self.say (strcmp (run.status, "ok"), self.verdict (run));
      catch failure
        set (findobj (self.ui.panels, "type", "line"), "xdata", [], "ydata", []);
        set (self.ui.q_label, "string", sprintf ("q = 2^%d", round (get (self.ui.q, "value"))));
        self.say (false, failure.message);
      end_try_catch
    endfunction

    function text = verdict (~, run)
      text = run.message;
      if (isempty (text))
        report = run.report;
        text = sprintf ("%d steps %s. The final error is %.3g, and |m| peaked at %.4g. %s",
                        rows (run.u), merge (strcmp (report.cipher, "none"), "with no encryption",
                                             ["encrypted under " report.cipher]),
                        max (abs (run.error(end, :))), max (abs (run.m(:))),
                        merge (report.certified,
                               sprintf ("q is certified from %d bits.", report.minimum_modulus_bits),
                               sprintf ("q is not certified: %s.", report.reason)));
      endif
    endfunction

    function say (self, good, text)
      lines = regexp (strrep (text, "__enctrack__: ", ""), '\S.{0,61}(?=\s|$)', "match");
      set (self.ui.message, "string", lines(:),
           "foregroundcolor", merge (good, [0, 0, 0], [0.75, 0, 0]));
    endfunction

    function export (self)
      ## The name is typed in the window, since uiputfile puts a typed path in the wrong folder.
      try
        file = make_absolute_filename (tilde_expand (get (self.ui.file, "string")));
        if (isfile (file) && ! strcmp (file, self.replaceable))
          self.replaceable = file;
          self.say (false, [file " exists. Press the button again to replace it."]);
          return;
        endif
        d = self.design (self.chosen ("cipher"));
        d.save (file);
        self.replaceable = "";
        self.say (true, ["Saved " file]);
      catch failure
        self.say (false, failure.message);
      end_try_catch
    endfunction
  endmethods
endclassdef
