%!shared PI, options
%! pkg load control
%! PI = ss (1, 1, 0.125, 2, 1);
%! options = {"range", 10, "verify", true};

%!test
%! c = enctrack.encrypted (PI, options{:}, "u_max", 8);
%! assert (c.step (0, 1), 2, 1e-9);
%! c.restart ();
%! assert (c.step (0, 4), 2.5, 1e-9);
%! c.manual (9);
%! [u, status] = c.step (0, 4);
%! assert ({u, status}, {8, "manual"});
%! c.restart (3);
%! assert (c.step (0, 0), 3, 1e-9);
%! c.retune (2 * PI);
%! assert ([c.step(0, 1), c.step(0, 2)], [3.25, 7.5], 1e-9);
%! c.track (7.5 - 1.6);
%! assert (c.step (0, 2), 7.5 + 0.5 - 0.1, 1e-9);
%! assert (c.actuator.step (c.cloud.step (c.sensor.step (0), c.reference.step (0))), 0.4, 1e-9);
%! assert (c.step (0, 0), 0.4, 1e-9);

%!test
%! c = enctrack.encrypted (PI, options{:});
%! c.step (0, 1);
%! fail ("c.restart (NaN)", "u: ");
%! fail ("c.restart ([1, 2])", "needs 1");
%! fail ("c.restart ([])", "needs 1");
%! fail ("c.track (1)", "anti_windup");
%! fail ("c.retune ([1, 2])", "2 measured");
%! fail ("c.retune (PI, 'gamma', 0.5)", "gamma is below 1");
%! assert (c.step (0, 1), 2.125, 1e-9);

%!test
%! d = enctrack.design (struct (), "controller", PI, options{:});
%! keys = enctrack.keygen (d);
%! [sens, ref] = deal (enctrack.Sensor (d, keys.encryptor), enctrack.Reference (d, keys.encryptor));
%! [cloud, act] = deal (enctrack.Controller (d, keys.controller), enctrack.Actuator (d, keys.actuator));
%! earlier = [];
%! for start = [1, -3]
%!   act.restart (start);
%!   sens.join_run (act.share_run ());
%!   ref.join_run (act.share_run ());
%!   [u, status] = act.output (earlier);
%!   assert ({u, status}, {start, "late"});
%!   earlier = cloud.step (sens.step (0), ref.step (2));
%!   assert (act.step (earlier), start + 0.25, 1e-9);
%! endfor
%! fail ("sens.join_run (1)", "share_run");

%!test
%! keys = enctrack.keygen (enctrack.design (struct ("controller", 1.25, "range", 1)));
%! other = enctrack.design (struct ("controller", 1.5, "range", 1));
%! fail ("enctrack.Controller (other, keys.controller)", "another design");

%!test
%! run = enctrack.simulate ("models/loops/cruise_pi.json", 200, "resume", true, "network.outages", [50, 20]);
%! assert ({run.status, run.runs', find(run.fault)([1, end])'}, {"ok", [0, 71], [59, 71]});

%!warning id=enctrack:deploy:unverified
%! folder = tempname ();
%! enctrack.deploy (enctrack.design (struct ("controller", 2, "range", 1)), folder);
%! confirm_recursive_rmdir (false, "local");
%! rmdir (folder, "s");
