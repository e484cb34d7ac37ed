## The user's controller in one object, links, and deployment.

%!test  # a pid around a nonlinear plant is the plain loop
%! pkg load control
%! K = pid (2, 1, 0.1, 0.02);
%! c = enctrack.encrypted (K, "Ts", 0.01, "range", 10);
%! [b, a] = tfdata (c2d (K, 0.01, "tustin"), "vector");
%! y = plain = 0; memory = [0; 0];
%! for k = 1:1500
%!   y += 0.01 * (c.step (y, 1) - y ^ 3);
%!   [u, memory] = filter (b, a, 1 - plain, memory);
%!   plain += 0.01 * (u - plain ^ 3);
%!   assert (y, plain, 1e-8);
%! endfor
%! assert (y, 1, 0.02);
%! assert (c.design.cipher, "rlwe");

%!test  # tf, ss and gains, with several channels
%! pkg load control
%! K = [tf([1 2], [1 0]), tf(3, [1 4]), tf(0.5); tf(1, [1 0]), tf(0), tf([1 0 1], [1 2 5])];
%! errors = sin ((1:50)' * [1, 2, 3]);
%! for system = {K, ss(K), c2d(ss (K), 0.1, "tustin")}
%!   c = enctrack.encrypted (system{1}, "Ts", 0.1, "range", 1);
%!   inputs = cell2mat (arrayfun (@(k) c.step (-errors(k, :), [0, 0, 0])', (1:50)', "UniformOutput", false));
%!   assert (inputs, lsim (c2d (ss (K), 0.1, "tustin"), errors), 1e-8);
%! endfor
%! c = enctrack.encrypted (tf (1, [1 1]), "Ts", 0.1, "range", 1, "method", "zoh");
%! assert ([c.step(0, 1), c.step(0, 1)], [0, 1 - exp(-0.1)], 1e-9);
%! c = enctrack.encrypted ([1 2], "range", 5, "controller.input", "output");
%! assert (c.step ([1 2]), 5, 1e-9);
%! d = enctrack.design (struct ("controller", 5000, "range", 1));
%! assert (enctrack.encrypted (d).step (0, 0.5), 2500, 1e-6);

%!test  # a refused sample changes nothing
%! pkg load control
%! c = enctrack.encrypted (pid (1, 1), "Ts", 1, "range", 2, "verify", true);
%! fail ("c.step (0, 3)", "range");
%! fail ("c.step (NaN, 1)");
%! fail ("c.step (0)", "y and r");
%! assert ([c.output(0, 1), c.step(0, 1), c.step(0, 1)], [1.5, 1.5, 2.5], 1e-9);
%! c.reset ();
%! assert (c.step (0, 1), 1.5, 1e-9);
%! fail ("enctrack.encrypted (pid (1, 1, 1), 'Ts', 1, 'range', 2)", "Add a filter");
%! fail ("enctrack.encrypted (2)", "range");

%!test  # an outage
%! c = enctrack.encrypted (2, "range", 10, "max_outage", 2, "on_fault", "zero");
%! links = {enctrack.Channel(c.design), enctrack.Channel(c.design, "loss", 1)};
%! for k = 1:5
%!   frame = c.cloud.step (c.sensor.step (0), c.reference.step (k));
%!   [u(k), status{k}] = c.actuator.step (links{1 + any (k == 2:4)}.step (frame));
%! endfor
%! assert (status, {"ok", "late", "late", "fault", "stopped"});
%! assert (u, [2, 2, 2, 0, 0], 1e-9);

%!test  # a lost [y] is caught up
%! c = enctrack.encrypted (2, "range", 10);
%! c.sensor.step (0);
%! [u, status] = c.actuator.step (c.cloud.step ([], c.reference.step (1)));
%! assert ({u, status}, {0, "late"});
%! assert (c.step (0, 3), 6, 1e-9);

%!test  # runs and sweeps know the gap and the late steps
%! model = fullfile (fileparts (enctrack.example ("paper")), "loops", "cruise_pi.json");
%! run = enctrack.simulate (model, 200);
%! assert (run.gap < 1e-6 && isequal (size (run.plain_u), size (run.u)));
%! run = enctrack.simulate (model, 400, "network.loss", 0.1, "max_outage", 16);
%! assert (mean (run.late), 0.27, 0.1);
%! assert (! any (run.fault));
%! result = enctrack.sweep (model, [0.5, 0.95], 2 ^ -40, 200);
%! assert (result.mean_gap(2) > 2 * result.mean_gap(1));

%!test
%! d = enctrack.design (struct ("A", [0 1; 0 0], "B", [0; 1], "C", [1 0], "S", 1, "arithmetic", "double"),
%!                      "feedback_poles", [0.3 + 0.4i, 0.3 - 0.4i]);
%! assert (d.K, [-0.25, 0.6], 1e-12);
%! folder = tempname ();
%! enctrack.deploy (enctrack.design (d, "range", 5), folder);
%! assert (readdir (folder)(3:end), {"actuator"; "cloud"; "reference"; "sensor"});
%! fail ("enctrack.deploy (d, folder)", "exists");
%! confirm_recursive_rmdir (false, "local");
%! rmdir (folder, "s");
