## The two figures of docs/tuning.md, saved in the folder that ENCTRACK_FIGURES names, or here.
folder = merge (isempty (getenv ("ENCTRACK_FIGURES")), ".", getenv ("ENCTRACK_FIGURES"));
tank = enctrack.example ("quadruple_tank");

plot (enctrack.sweep (tank, 0.5:0.04:0.98, 2 .^ (-32:2:-4), 1000), fullfile (folder, "sweep.png"));

cases = {"gamma", [0.5, 0.9, 0.98], {}, "gamma sets the start"
         "s", 2 .^ [-14, -20, -32], {}, "s limits the accuracy"
         "l_min", 2 .^ [-6, -12, -18], {"s", 2^-32}, "and so does the floor"};
handle = enctrack.internal.new_figure (1350, 420, false);
for i = 1:rows (cases)
  [key, values, others, heading] = cases{i, :};
  for j = 1:numel (values)
    run = enctrack.simulate (tank, 1000, "cipher", "none", others{:}, key, values(j));
    errors(:, j) = movmax (max (abs (run.error), [], 2), 21);
    labels{j} = [strrep(key, "l_min", "floor") " = " enctrack.internal.short_number(values(j))];
  endfor
  subplot ("position", [0.33 * i - 0.26, 0.14, 0.25, 0.76]);
  semilogy (run.k, errors, "linewidth", 2);
  title (heading);
  xlabel ("step k");
  ylabel ("max |y - r| over 21 steps");
  legend (regexprep (labels, '\^(.*)', '^{$1}'));
  enctrack.internal.decade_ticks (gca ());
  grid on;
endfor
enctrack.internal.save_figure (handle, fullfile (folder, "tuning.png"));
