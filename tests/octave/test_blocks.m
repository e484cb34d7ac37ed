%!function u = control (b, y, v)
%!  u = b.act.step (b.cloud.step (b.sens.step (y), b.ref.step (v)));
%!endfunction

%!function inputs = vector_inputs (name)
%!  lines = strsplit (strtrim (fileread (["tests/vectors/" name ".csv"])), "\n");
%!  inputs = vertcat (cellfun (@(line) strsplit (line, ","), lines(2:end), "UniformOutput", false){:});
%!  inputs = inputs(:, 7:8);
%!endfunction

%!test  # both vectors, exactly, and again after a reset
%! for name = {"paper", "deadbeat"}
%!   b = make_blocks (name{1});
%!   wanted = vector_inputs (name{1});
%!   for pass = 1:2
%!     for k = 1:60
%!       u = control (b, b.plant.output (), b.exo.step ());
%!       b.plant.update (u);
%!       assert (cellstr (u)', wanted(k, :));
%!     endfor
%!     cellfun (@(block) block.reset (), {b.sens, b.ref, b.cloud, b.act, b.plant, b.exo});
%!   endfor
%! endfor

%!test  # the user's own plant, in exact arithmetic, far past the range of a double
%! b = make_blocks ("paper", "cipher", "none");
%! x = enctrack.Exact ([1; -1]);
%! v = enctrack.Exact ([0.7; 0.2]);
%! C = [0.1, 1; 0, 0.1];
%! for k = 1:2000
%!   x = [0, 0; 0, 0.5] * x + [1, -1; 0, 2] * control (b, C * x, v);
%!   v = [1.5, 2; 0, 1] * v;
%! endfor
%! assert (isinf (norm (v)));
%! assert (norm ((C * x - v) * enctrack.Exact ("2^2000")) < 20);

%!test  # doubles in, doubles out, and a clear stop in place of a wrong u
%! b = make_blocks ("paper", "modulus_bits", 15, "arithmetic", "double");
%! try
%!   for k = 1:100
%!     u = control (b, b.plant.output (), b.exo.step ());
%!     assert (class (u), "double");
%!     b.plant.update (u);
%!   endfor
%! catch failure
%! end_try_catch
%! assert (failure.identifier, "enctrack:loop:lostLock");
%! assert (k > 30 && k < 43);

%!test  # every way to pass a vector gives the same ciphertext under "none"
%! b = make_blocks ("quadruple_tank", "cipher", "none");
%! wanted = b.sens.output ([1; 0]);
%! assert (class (wanted), "uint8");
%! assert (iscolumn (wanted));
%! for y = {[1, 0], int8([1; 0]), uint64([1, 0]), single([1; 0]), sparse([1; 0]), [true, false], 1:-1:0}
%!   assert (b.sens.output (y{1}), wanted);
%! endfor

%!shared b
%! b = make_blocks ("quadruple_tank", "cipher", "none");
%!error <y: The value is complex> b.sens.step ([1i; 0])
%!error <v: Entry \(2,1\) is NaN> b.ref.step ([1; NaN])
%!error <y is 3 by 1, but this design needs 2 by 1> b.sens.step ([1; 2; 3])
%!error id=enctrack:input:badSize b.sens.step ([])
%!error id=enctrack:input:badSize b.sens.step (ones (1, 1, 2))
%!error id=enctrack:input:badValue b.sens.step ("ab")
%!error id=enctrack:input:badValue b.sens.step ({1, 2})
%!error id=enctrack:input:badValue b.sens.step (b.ref)
%!error id=enctrack:block:noOutput b.sens.update ()
%!error id=enctrack:frame:wrongWire b.cloud.step (b.ref.output ([0; 0]), b.sens.output ([0; 0]))
%!error id=enctrack:frame:damaged b.act.step ([1; 2])
%!error id=enctrack:frame:damaged b.act.step (uint8 ([]))
%!error id=enctrack:key:wrong enctrack.Controller (b.d, b.keys.actuator)
%!error <takes a design> enctrack.Sensor (b.d, b.keys)
%!error <takes a design> enctrack.Actuator ()
%!error id=enctrack:input:badValue __enctrack__ ("encrypt", b.d.id, [0; 0])
%!error id=enctrack:input:badValue __enctrack__ ("update", 1e9)
%!error id=enctrack:input:badValue __enctrack__ ()

%!test  # a fault is a status if asked for, and otherwise a warning
%! c = make_blocks ("quadruple_tank", "cipher", "none");
%! held = control (c, [0; 0], [0; 1]);
%! frame = c.cloud.step (c.sens.step ([0; 0]), c.ref.step ([1e12; 3e11]));
%! [u, status] = c.act.output (frame);
%! assert ({u, status}, {held, "fault"});
%! warning ("error", "enctrack:loop:overflow", "local");
%! fail ("u = c.act.step (frame)", "guard band");

%!test  # objects free their part of the core, also when deleted twice
%! before = __enctrack__ ("count");
%! c = make_blocks ("deadbeat", "cipher", "none");
%! assert (__enctrack__ ("count"), before + 10);
%! delete (c.sens);
%! delete (c.sens);
%! fail ("c.sens.step ([0; 0])", "deleted");
%! clear c
%! assert (__enctrack__ ("count"), before);

%!test  # clear all, clear -f, and an exit with live objects
%! code = ["b = make_blocks ('deadbeat'); setappdata (0, 'kept', b); clear -f; b.sens.step ([0; 0]);" ...
%!         "clear all; b = getappdata (0, 'kept'); b.sens.step ([0; 0]); rmappdata (0, 'kept');" ...
%!         "clear all; b = make_blocks ('deadbeat'); disp ('alive')"];
%! [status, text] = system (sprintf ('octave-cli -qfH -p "%s/octave" -p tests/octave --eval "%s" 2>&1',
%!                                   getenv ("ENCTRACK_BUILD"), code));
%! assert ({status, text}, {0, "alive\n"});
