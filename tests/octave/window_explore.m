## Needs a display. The mouse and the keyboard are real X events.

%!function pixel = on_screen (window, point)
%!  box = get (window, "position");
%!  pixel = round ([box(1) + point(1) * box(3), ...
%!                  get(0, "screensize")(4) - box(2) - point(2) * box(4)]);
%!endfunction

%!function pixel = within (window, tag, across)
%!  box = get (findobj (window, "tag", tag), "position");
%!  pixel = on_screen (window, box(1:2) + [across, 0.5] .* box(3:4));
%!endfunction

%!function text = message (window)
%!  text = strjoin (cellstr (get (findobj (window, "tag", "message"), "string"))', " ");
%!endfunction

%!function act (window, awaited, varargin)
%!  ## Runs xdotool, and waits until the window has a new message with those words.
%!  before = message (window);
%!  child = system (["xdotool " sprintf(varargin{:})], false, "async");
%!  for i = 1:600
%!    pause (0.1);
%!    if (waitpid (child, WNOHANG ()) != 0 && ! strcmp (message (window), before)
%!        && ! isempty (strfind (message (window), awaited)))
%!      return;
%!    endif
%!  endfor
%!  error ("The window still says: %s", message (window));
%!endfunction

%!function value = shown (window, name)
%!  value = eval (strsplit (get (findobj (window, "tag", [name "_label"]), "string"), "="){2});
%!endfunction

%!function assert_shows_its_run (window, name, steps, varargin)
%!  warning ("off", "enctrack:design:warning", "local");
%!  run = enctrack.simulate (enctrack.example (name), steps, "cipher", "none",
%!                           "gamma", shown (window, "gamma"), "s", shown (window, "s"), varargin{:});
%!  assert (get (findobj (window, "tag", "y1"), "ydata")(:), run.y(:, 1));
%!  assert (get (findobj (window, "tag", "error"), "ydata")(:), max (abs (run.error), [], 2));
%!  assert (get (findobj (window, "tag", "half_modulus"), "ydata")(1), shown (window, "q") / 2);
%!endfunction

%!function use (window, tag, value)
%!  control = findobj (window, "tag", tag);
%!  if (ischar (value))
%!    value = find (strcmp (get (control, "string"), value));
%!  endif
%!  set (control, "value", value);
%!  get (control, "callback") (control, []);
%!endfunction

%!test
%! window = enctrack.explore (enctrack.example ("quadruple_tank"), "cipher", "lwe");
%! pause (2);
%! assert ([shown(window, "gamma"), shown(window, "s")], [0.9, 2^-24]);
%! act (window, "no encryption", "mousemove %d %d mousedown 1 sleep 0.2 mousemove %d %d sleep 0.2 mouseup 1",
%!      within (window, "s", 0.5), within (window, "s", 0.67));
%! assert (shown (window, "s") > 2^-18 && shown (window, "s") < 2^-10);
%! assert_shows_its_run (window, "quadruple_tank", 600);
%! act (window, "encrypted under lwe", "mousemove %d %d click 1", within (window, "encrypt", 0.5));
%! assert_shows_its_run (window, "quadruple_tank", 600);
%! map = get (findobj (window, "tag", "map"), "position");
%! act (window, "final error", "mousemove %d %d click 1", on_screen (window, map(1:2) + [0.5, 0.2] .* map(3:4)));
%! assert ([shown(window, "gamma"), shown(window, "s")], [0.52, 2^-39]);
%! assert_shows_its_run (window, "quadruple_tank", 600);
%! file = [tempname() ".json"];
%! set (findobj (window, "tag", "file"), "string", file);
%! for answer = {"Saved", "exists", "Saved"}
%!   act (window, answer{1}, "mousemove %d %d click 1", within (window, "export", 0.5));
%! endfor
%! saved = enctrack.design (file);
%! unlink (file);
%! assert ({saved.gamma, saved.s, saved.cipher}, {0.52, 2^-39, "lwe"});
%! act (window, "unstable", "mousemove %d %d click 1", on_screen (window, map(1:2) + [0.5, 0.98] .* map(3:4)));
%! assert (isempty (get (findobj (window, "tag", "error"), "ydata")));
%! use (window, "form", "state-space");
%! assert (! isempty (strfind (message (window), "integer")));
%! use (window, "form", "finite-memory");
%! assert_shows_its_run (window, "quadruple_tank", 600);
%! close (window);

%!test
%! window = enctrack.explore (enctrack.example ("deadbeat"));
%! use (window, "certify", 1);
%! for place = [15, 11, 4]
%!   use (window, "s", place);
%!   assert (mod (shown (window, "s") / shown (window, "gamma"), 1), 0, 1e-12);
%!   assert_shows_its_run (window, "deadbeat", 60, "modulus_bits", []);
%! endfor
%! use (window, "q", 9);
%! assert (! isempty (strfind (message (window), "Overflow at step")));
%! use (window, "form", "autoregressive");
%! assert_shows_its_run (window, "deadbeat", 60, "form", "autoregressive", "modulus_bits", []);
%! close (window);

%!test
%! window = enctrack.explore (enctrack.example ("paper"));
%! assert_shows_its_run (window, "paper", 60);
%! use (window, "restore", "centred");
%! assert (! isempty (strfind (message (window), "Overflow at step 4")));
%! close (window);
