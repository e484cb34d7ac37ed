## An encrypted PI controller around the nonlinear quadruple tank, integrated by an ODE solver.
## The tank is Johansson's (IEEE TCST 8(3), 2000) at its minimum-phase operating point.
## The figure goes to the file that ENCTRACK_FIGURE names, or to nonlinear_tank.png.
pkg load control

area = [28; 32; 28; 32];                # cm^2
outlet = [0.071; 0.057; 0.071; 0.057];  # cm^2
pumps = [0.70, 0; 0, 0.60; 0, 0.40; 0.30, 0] .* [3.33, 3.35];  # cm^3 / (V s) into each tank
drains = [-1, 0, 1, 0; 0, -1, 0, 1; 0, 0, -1, 0; 0, 0, 0, -1];
gravity = 981;
sensor = [0.5, 0, 0, 0; 0, 0.5, 0, 0];  # V / cm
flow = @(h, u) (drains * (outlet .* sqrt (2 * gravity * max (h, 0))) + pumps * u) ./ area;

## The design sees only the linearisation about the levels that 3 V holds.
u_rest = [3; 3];
h_rest = ((-drains \ (pumps * u_rest)) ./ outlet) .^ 2 / (2 * gravity);
linear = ss (drains .* (outlet .* sqrt (gravity ./ (2 * h_rest)))' ./ area, pumps ./ area, sensor, 0);
pi_control = append (tf ([3, 0.1], [1, 0]), tf ([2.7, 0.0675], [1, 0]));
d = enctrack.design (linear, "Ts", 1, "S", eye (2), "controller", pi_control,
                     "u_min", -3, "u_max", 3, "tolerance", 1e-4, "cipher", "joye-libert",
                     "bounds", struct ("reference", 2, "reference_jump", 2));

keys  = enctrack.keygen (d);
sens  = enctrack.Sensor (d, keys.encryptor);
ref   = enctrack.Reference (d, keys.encryptor);
cloud = enctrack.Controller (d, keys.controller);
act   = enctrack.Actuator (d, keys.actuator);

steps = 900;
h = h_rest;
outputs = targets = inputs = zeros (steps, 2);
for k = 1:steps
  y = sensor * (h - h_rest);
  v = [1.5 * (k > 10); -(k > 300)];
  u = act.step (cloud.step (sens.step (y), ref.step (v)));
  h = lsode (@(h, t) flow (h, u_rest + u), h, [0, d.Ts])(end, :)';
  outputs(k, :) = y;
  targets(k, :) = v;
  inputs(k, :) = u_rest + u;
endfor
final_error = norm (y - v, Inf);
printf ("Nonlinear tank under %s, q = %s: the error after %d s is %.2g V\n",
        d.cipher, d.modulus, steps, final_error);

handle = enctrack.internal.new_figure (900, 600, false);
subplot (2, 1, 1);
plot (1:steps, outputs, "linewidth", 2, 1:steps, targets, "k--");
ylabel ("levels and set-points (V)");
subplot (2, 1, 2);
plot (1:steps, inputs, "linewidth", 2);
ylabel ("pumps (V)");
xlabel ("time (s)");
file = merge (isempty (getenv ("ENCTRACK_FIGURE")), "nonlinear_tank.png", getenv ("ENCTRACK_FIGURE"));
enctrack.internal.save_figure (handle, file);
printf ("Saved %s\n", file);
