%!shared z
%! pkg load control
%! z = tf ("z", 0.1);

%!test
%! taps = sin (1:257) / 100;
%! c = enctrack.encrypted (tf (taps, [1, zeros(1, 256)], 0.1), "range", 10);
%! r = cos ((1:300) / 7);
%! assert (arrayfun (@(r) c.step (0, r), r), filter (taps, 1, r), 1e-9);
%! c.retune (2);
%! assert (c.step (0, 1), 2, 1e-9);

%!test
%! run = enctrack.simulate (0.1 / (z - 0.9) / z^300, 400, "controller", 0.5, "range", 10, "v0", 1);
%! assert (run.y(301:303)', [0, 0.05, 0.095], 1e-9);

%!test
%! c = enctrack.encrypted (struct ("Kp", 2, "Ki", 1), "Ts", 0.1, "range", 10, "bias", 3, "u_rate", 10);
%! assert ([c.step(0, 0), c.step(0, 5), c.step(0, 5)], [3, 4, 5], 1e-9);
%! c.retune (pid (1, 1));
%! assert (c.step (0, 1), 5.1, 1e-9);

%!test
%! run = enctrack.simulate ("models/industry/one_reference.json", 600);
%! assert ([columns(run.y), columns(run.r), columns(run.error)], [2, 1, 1]);
%! assert (run.y(end, :), [1, 0], 1e-6);
%! plot (run, [tempname() ".png"]);

%!warning id=enctrack:loop:gap
%! enctrack.simulate (0.1 / (z - 0.9), 5, "controller", 0.5, "range", 1e12);

%!warning id=enctrack:loop:bump
%! c = enctrack.encrypted (2, "range", 10);
%! c.restart (1);
