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

%!function kinds = verdicts (window)
%!  kinds = get (findobj (findobj (window, "tag", "map"), "type", "image"), "cdata");
%!endfunction

%!function kind = marked_verdict (window)
%!  at = get (findobj (window, "tag", "marker"), {"ydata", "xdata"});
%!  kind = verdicts (window)(at{:});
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
%! clicked = {shown(window, "gamma"), shown(window, "s")};
%! assert (abs (clicked{1} - 0.5) < 0.06 && abs (log2 (clicked{2}) + 39) < 3);
%! assert_shows_its_run (window, "quadruple_tank", 600);
%! file = [tempname() ".json"];
%! set (findobj (window, "tag", "file"), "string", file);
%! for answer = {"Saved", "exists", "Saved"}
%!   act (window, answer{1}, "mousemove %d %d click 1", within (window, "export", 0.5));
%! endfor
%! saved = enctrack.design (file);
%! unlink (file);
%! assert ({saved.gamma, saved.s, saved.cipher}, [clicked, {"lwe"}]);
%! act (window, "unstable", "mousemove %d %d click 1", on_screen (window, map(1:2) + [0.5, 0.98] .* map(3:4)));
%! assert (isnan (get (findobj (window, "tag", "error"), "ydata")));
%! use (window, "form", "state-space");
%! assert (! isempty (strfind (message (window), "integer")));
%! use (window, "form", "finite-memory");
%! assert_shows_its_run (window, "quadruple_tank", 600);
%! close (window);

%!test
%! window = enctrack.explore (enctrack.example ("deadbeat"));
%! use (window, "certify", 1);
%! assert_shows_its_run (window, "deadbeat", 60, "modulus_bits", []);
%! use (window, "s", 1 + get (findobj (window, "tag", "s"), "value"));
%! assert (! isempty (strfind (message (window), "not integer")));
%! use (window, "s", get (findobj (window, "tag", "s"), "value") - 1);
%! use (window, "q", 9);
%! assert (! isempty (strfind (message (window), "Overflow at step")));
%! assert (any (verdicts (window)(:) == 4));
%! use (window, "form", "autoregressive");
%! assert (marked_verdict (window), 1);
%! assert_shows_its_run (window, "deadbeat", 60, "form", "autoregressive", "modulus_bits", []);
%! close (window);

%!test
%! window = enctrack.explore (enctrack.example ("paper"));
%! assert_shows_its_run (window, "paper", 60);
%! use (window, "restore", "centred");
%! assert (! isempty (strfind (message (window), "Overflow at step 4")));
%! use (window, "restore", "history");
%! assert ([nnz(verdicts (window) == 1), marked_verdict(window), any(verdicts (window)(:) == 3)], [1, 1, 1]);
%! act (window, "certified from", "mousemove %d %d click 1", within (window, "designed", 0.03));
%! assert (nnz (verdicts (window) == 1) > 5);
%! close (window);

%!test
%! window = enctrack.explore ("models/industry/slow_valve.json", "steps", 2000);
%! file = [tempname() ".json"];
%! set (findobj (window, "tag", "file"), "string", file);
%! act (window, "under the cipher rlwe", "mousemove %d %d click 1", within (window, "export", 0.5));
%! unlink (file);
%! use (window, "cipher", "paillier");
%! act (window, "Stopped at", "mousemove %d %d click 1 sleep 1 mousemove %d %d click 1",
%!      within (window, "encrypt", 0.5), within (window, "stop", 0.5));
%! close (window);
