## The example of Feng and Kim, section 4, from four blocks and real ciphertexts.
## The figure goes to the file that ENCTRACK_FIGURE names, or to paper_demo.png.
steps = 60;
warning ("off", "enctrack:design:warning");  # gamma = rho here, so q is the paper's, uncertified

d     = enctrack.design (enctrack.example ("paper"));
keys  = enctrack.keygen (d);
sens  = enctrack.Sensor (d, keys.encryptor);
ref   = enctrack.Reference (d, keys.encryptor);
cloud = enctrack.Controller (d, keys.controller);
act   = enctrack.Actuator (d, keys.actuator);
plant = enctrack.Plant (d);
exo   = enctrack.Exosystem (d);

inputs = errors = zeros (steps, 2);
for k = 1:steps
  y = plant.output ();
  [v, r] = exo.step ();
  u = act.step (cloud.step (sens.step (y), ref.step (v)));
  plant.update (u);
  inputs(k, :) = double (u);
  errors(k, :) = double (y - r);
endfor

## No block knows the true m, so the simulator supplies it, and checks u on the way.
checked = enctrack.simulate (d, steps, "cipher", "none");
assert (checked.status, "ok");
assert (inputs, checked.u);
warning ("off", "enctrack:loop:overflow");
previous = enctrack.simulate (d, steps, "restore", "previous", "keep_going", true);
centred = enctrack.simulate (d, steps, "restore", "centred", "keep_going", true);

peak = @(signal) max (abs (signal), [], 2);
half_modulus = 2 ^ (d.modulus_bits - 1);
printf ("%s: %d steps under %s, %d-bit key, q = %s\n",
        d.name, steps, d.cipher, d.key_bits, d.modulus);
printf ("  the reference grew to %.3g, and the tracking error fell to %.3g\n",
        norm (r, Inf), peak (errors)(end));
printf ("  |m| peaked at %d, below q/2 = %d, and every u was restored exactly\n",
        max (peak (checked.m)), half_modulus);
printf ("  the earlier rules overflow: previous at step %d, centred at step %d\n",
        previous.failed_step, centred.failed_step);

k = checked.k;
handle = enctrack.internal.new_figure (1350, 420, false);
subplot ("position", [0.08, 0.14, 0.24, 0.76]);
semilogy (k, abs (errors), "linewidth", 2);
title ("Tracking error");
ylabel ("|y - r|");
legend ("output 1", "output 2");
enctrack.internal.decade_ticks (gca ());
subplot ("position", [0.40, 0.14, 0.24, 0.76]);
plot (k, peak (checked.m), "linewidth", 2, k, half_modulus + 0 * k, "r--", "linewidth", 2);
ylim ([0, 1.35 * half_modulus]);
title ("The residual fits the modulus");
ylabel ("max |m|");
legend ("|m|", "q/2");
subplot ("position", [0.74, 0.14, 0.24, 0.76]);
semilogy (k, peak (errors), "linewidth", 2, k, peak (previous.error), "linewidth", 4,
          k, peak (centred.error), "--", "linewidth", 2);
title ("The earlier rules fail");
ylabel ("max |y - r|");
legend ("history", "previous", "centred", "location", "southwest");
enctrack.internal.decade_ticks (gca ());
for panel = findobj (handle, "type", "axes", "-not", "tag", "legend")'
  set (panel, "xgrid", "on", "ygrid", "on", "yminorgrid", "off");
  xlabel (panel, "step k");
endfor
file = merge (isempty (getenv ("ENCTRACK_FIGURE")), "paper_demo.png", getenv ("ENCTRACK_FIGURE"));
enctrack.internal.save_figure (handle, file);
printf ("Saved %s\n", file);
