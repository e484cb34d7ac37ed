classdef Explorer < handle
  ## What the controls of enctrack.explore do. The controls themselves hold the settings.

  properties (SetAccess = private)
    ui, given, model, steps, given_steps, period, grid, mapped, swept, marker, began
    replaceable = "";
    busy = false;
    waiting = {};  # controls that were used while it was busy
  endproperties

  methods
    function self = Explorer (model, steps)
      self.given = self.model = model;
      self.given_steps = steps;
      [d, failure] = self.design_near ({}, {});
      if (isempty (d))
        rethrow (failure);
      endif
      self.period = d.report.Ts;
      self.ui = enctrack.internal.explorer_window (@(tag) self.react (tag));
      self.choose ("form", d.form);
      keys = jsondecode (model);
      self.choose ("cipher", __enctrack__ ("model_cipher", model));
      set (self.ui.designed, "enable", merge (any (isfield (keys, {"K", "L"})), "on", "off"));
      self.adopt (d, isfield (keys, "modulus_bits"));
      self.react ("open");
    endfunction

    function react (self, tag)
      ## Any control stops the work that is under way, and then has its turn.
      self.waiting{end + 1} = tag;
      if (self.busy)
        return;
      endif
      self.busy = true;
      enctrack.internal.progress (@(text) self.show_progress (text));
      unwind_protect
        while (! isempty (self.waiting) && isfigure (self.ui.window))
          [tag, self.began] = deal (self.waiting{1}, tic ());
          self.waiting(1) = [];
          self.obey (tag);
        endwhile
      unwind_protect_cleanup
        enctrack.internal.progress ([]);
        self.busy = false;
      end_unwind_protect
    endfunction

    function obey (self, tag)
      try
        switch (tag)
          case "stop"
            return;
          case "export"
            self.export ();
            return;
          case "q"
            set (self.ui.certify, "value", 0);
          case {"form", "designed"}
            self.start_afresh ();
          case "map"
            self.take_click ();
        endswitch
        if (any (strcmp (tag, {"restore", "form", "designed"}))
            || (self.is_recursive () && any (strcmp (tag, {"q", "certify"}))))
          self.swept = [];
        endif
        self.show (merge (strcmp (tag, "encrypt"), self.chosen ("cipher"), "none"));
        if (isempty (self.swept) || strcmp (tag, "measure"))
          said = get (self.ui.message, {"string", "foregroundcolor"});
          self.draw_map (any (strcmp (tag, {"open", "form", "designed"})));
          set (self.ui.message, {"string", "foregroundcolor"}, said);
        endif
      catch failure
        if (isfigure (self.ui.window))
          self.say (false, failure.message);
        endif
      end_try_catch
    endfunction

    function show_progress (self, text)
      if (toc (self.began) < 0.3)
        return;
      endif
      self.say (true, ["Working: " text ". Press Stop to give up."]);
      drawnow ();
      if (! isempty (self.waiting) || ! isfigure (self.ui.window))
        error ("enctrack:design:interrupted", "Stopped at: %s.", text);
      endif
    endfunction

    function text = chosen (self, menu)
      text = get (self.ui.(menu), "string"){get (self.ui.(menu), "value")};
    endfunction

    function choose (self, menu, text)
      set (self.ui.(menu), "value", find (strcmp (get (self.ui.(menu), "string"), text)));
    endfunction

    function recursive = is_recursive (self)
      recursive = ! strcmp (self.chosen ("form"), "finite-memory");
    endfunction

    function at = position (self)
      at = round ([get(self.ui.gamma, "value"), get(self.ui.s, "value")]);
      at = min (at, cellfun (@numel, self.grid.values));
    endfunction

    function [d, failure] = design_near (self, pairs, first_try)
      ## The model's design, or failing that one with less of the model kept; else [].
      d = failure = [];
      freed = {"gamma", [], "s", [], "modulus_bits", []};
      for freer = {first_try, {}, freed, [freed, {"modulus_bits", 64}]}
        try
          d = enctrack.LoopDesign (enctrack.internal.model_json ({self.model}, [pairs, {"cipher", "none"}, freer{1}]));
          return;
        catch failure
          if (strcmp (failure.identifier, "enctrack:design:interrupted"))
            return;
          endif
        end_try_catch
      endfor
    endfunction

    function start_afresh (self)
      ## Another form, or other gains, needs its own gamma, s and q.
      dropped = merge (get (self.ui.designed, "value") != 0, {"K", [], "L", []}, {});
      self.model = enctrack.internal.model_json ({self.given}, dropped);
      self.adopt (self.design_near ({"form", self.chosen("form"), "restore", []}, {"modulus_bits", []}), false);
    endfunction

    function adopt (self, d, keeps_bits)
      ## Sets the sliders' ranges and places from a design, or to wide ranges for [].
      self.grid = enctrack.internal.explorer_grid (d, self.is_recursive ());
      at = ceil (cellfun (@numel, self.grid.values) / 2);
      bits = 64;
      self.choose ("restore", merge (self.is_recursive (), "history", "centred"));
      if (! isempty (d))
        at = [find(self.grid.values{1} == d.gamma), find(self.grid.values{2} == d.s)];
        bits = d.modulus_bits;
        self.choose ("restore", d.restore);
      endif
      set (self.ui.certify, "value", ! keeps_bits && (isempty (d) || ! isfield (jsondecode (d.model), "modulus_bits")));
      self.steps = [self.given_steps, merge(self.is_recursive (), 60, 600)](1);
      tops = max ([cellfun(@numel, self.grid.values), bits + 32], 2);
      sliders = [self.ui.gamma, self.ui.s, self.ui.q];
      for i = 1:3
        set (sliders(i), "min", 1, "max", tops(i), "sliderstep", min ([1, 5] / (tops(i) - 1), 1), "value", 1);
        set (sliders(i), "value", [at, bits](i));  # Qt moves the knob only when the value changes
      endfor
    endfunction

    function take_click (self)
      hit = round (get (self.ui.map, "currentpoint")(1, 1:2));
      hit = min (max (hit, 1), cellfun (@numel, self.mapped));
      set (self.ui.gamma, "value", self.mapped{1}(hit(1)));
      set (self.ui.s, "value", self.mapped{2}(hit(2)));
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

    function sweep (self)
      ## In a recursive form the points have the run's q. Otherwise each has that of its certificate.
      for axis = 1:2
        count = numel (self.grid.values{axis});
        self.mapped{axis} = fliplr (count:-ceil (count / 18):1);
        lists{axis} = strjoin (self.grid.texts{axis}(self.mapped{axis})(:)', " ");
      endfor
      own_bits = merge (self.is_recursive (), {}, {"modulus_bits", []});
      self.swept = enctrack.sweep ({self.model}, self.settings ("none"){:}, own_bits{:}, "gamma", lists{1},
                                   "s", lists{2}, "steps", self.steps);
    endfunction

    function draw_map (self, picks_measure)
      colorbar (self.ui.map, "off");
      cla (self.ui.map);
      set (self.ui.map, "position", self.ui.map_place);
      title (self.ui.map, "no map yet");
      if (isempty (self.swept))
        self.sweep ();
      endif
      [measures, best] = enctrack.internal.explorer_measures (self.swept, self.period);
      if (picks_measure)
        set (self.ui.measure, "value", merge (self.is_recursive (), 1, best));
      endif
      shown = measures(get (self.ui.measure, "value"), :);
      if (isempty (shown{2}))
        picture = enctrack.internal.draw_verdicts (self.ui.map, self.swept);
      else
        picture = enctrack.internal.draw_map (self.ui.map, self.swept, shown{2}, [shown{3} "; grey has none"]);
      endif
      set (picture, "buttondownfcn", @(~, ~) self.react ("map"));
      set (self.ui.map, "tag", "map");
      self.marker = line (self.ui.map, NaN, NaN, "marker", "o", "markersize", 10, "color", "r", "tag", "marker",
                          "linewidth", 2, "hittest", "off", "xliminclude", "off", "yliminclude", "off");
      self.mark ();
    endfunction

    function mark (self)
      at = self.position ();
      names = {"gamma", "s"};
      for axis = 1:2
        set (self.ui.([names{axis} "_label"]), "string",
             [names{axis} " = " enctrack.internal.short_number(self.grid.values{axis}(at(axis)))]);
        if (! isempty (self.swept) && ishghandle (self.marker))
          cells = self.mapped{axis};
          set (self.marker, ["xy"(axis) "data"], 1 + (at(axis) - cells(1)) / (cells(2) - cells(1)));
        endif
      endfor
    endfunction

    function show (self, cipher)
      self.mark ();
      try
        run = enctrack.internal.run_loop (self.design (cipher), self.steps, false);
        enctrack.internal.draw_run (self.ui.panels, run);
        if (get (self.ui.certify, "value"))
          set (self.ui.q, "max", max (run.report.modulus_bits, get (self.ui.q, "max")), "value", run.report.modulus_bits);
        endif
        set (self.ui.q_label, "string", ["q = " run.report.modulus]);
        self.say (strcmp (run.status, "ok"), self.verdict (run));
      catch failure
        set (findobj (self.ui.panels, "type", "line"), "xdata", NaN, "ydata", NaN);
        set (self.ui.q_label, "string",
             merge (get (self.ui.certify, "value") != 0, "q: none", sprintf ("q = 2^%d", round (get (self.ui.q, "value")))));
        if (strcmp (failure.identifier, "enctrack:design:interrupted"))
          rethrow (failure);
        endif
        self.say (false, failure.message);
      end_try_catch
    endfunction

    function text = verdict (self, run)
      text = run.message;
      report = run.report;
      if (isempty (text))
        text = sprintf ("%d steps %s. The final error is %.3g, and |m| peaked at %.4g. %s",
                        rows (run.u), merge (strcmp (report.cipher, "none"), "with no encryption",
                                             ["encrypted under " report.cipher]),
                        max (abs (run.error(end, :))), max (abs (run.m(:))),
                        merge (report.certified,
                               sprintf ("q is certified from %d bits.", report.minimum_modulus_bits),
                               sprintf ("q is not certified: %s.", report.reason)));
      endif
      if (rows (report.admissible_pairs) == 1 && strcmp (get (self.ui.designed, "enable"), "on"))
        text = [text " With these K and L, no other pair is admissible (Lemma 1). Try designed gains."];
      endif
    endfunction

    function say (self, good, text)
      lines = regexp (strrep (text, "__enctrack__: ", ""), '\S.{0,63}(?=\s|$)|\S+', "match");
      set (self.ui.message, "string", lines(:), "foregroundcolor", merge (good, [0, 0, 0], [0.75, 0, 0]));
    endfunction

    function export (self)
      ## The name is typed in the window, since uiputfile puts a typed path in the wrong folder.
      file = make_absolute_filename (tilde_expand (get (self.ui.file, "string")));
      if (isfile (file) && ! strcmp (file, self.replaceable))
        self.replaceable = file;
        self.say (false, [file " exists. Press the button again to replace it."]);
        return;
      endif
      d = self.design (self.chosen ("cipher"));
      d.save (file);
      self.replaceable = "";
      self.say (true, ["Saved " file ", under the cipher " d.cipher "."]);
    endfunction
  endmethods
endclassdef
