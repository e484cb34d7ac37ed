classdef SweepResult
  ## The result of enctrack.sweep.  Each property has a row for each gamma, a column
  ## for each s, and further dimensions for l0 and modulus_bits.  NaN does not apply.
  ##
  ##   gamma, s, l0, modulus_bits   as listed, or else as the design chose
  ##   status, reason               "ok", or the identifier and the cause of a failure
  ##   certified                    whether q covers the certificate
  ##   minimum_modulus_bits         the least that does
  ##   peak_m, final_error          the largest |m|, and max |y - r| at the last step
  ##   settling_step                from here the error is within the model's tolerance,
  ##                                or else within 2% of its own peak
  ##   gap, mean_gap                the largest and the mean |u - plain u|, over the plain
  ##                                loop's largest |u|; finite-memory only
  ##
  ## result.design (I, J) is the design of one point, with the model's own cipher.
  ## plot (RESULT) draws heat maps, and plot (RESULT, FILE) saves them as .png, .pdf,
  ## .svg or .eps, with no display needed.  They show the first l0 and modulus_bits.
  ##
  ## Example:
  ##   result = enctrack.sweep (enctrack.example ("deadbeat"), [1/4, 1/2], [1/4, 1/8], 30);
  ##   encrypted = enctrack.simulate (result.design (1, 1), 30)

  properties (SetAccess = private)
    gamma, s, l0, modulus_bits, certified, minimum_modulus_bits, peak_m, final_error
    settling_step, gap, mean_gap, status, reason
  endproperties

  properties (SetAccess = private, Hidden = true)
    model, lists
  endproperties

  methods
    function self = SweepResult (model, lists, table, status, reason)
      self.model = model;
      self.lists = lists;
      names = {"gamma", "s", "l0", "modulus_bits", "certified", "minimum_modulus_bits", ...
               "peak_m", "final_error", "settling_step", "gap", "mean_gap"};
      lengths = ones (1, 4);
      for axis = find (isfield (lists, names(1:4)))
        lengths(axis) = numel (double (lists.(names{axis})));
      endfor
      arrange = @(row) permute (reshape (row, fliplr (lengths)), 4:-1:1);
      for i = 1:numel (names)
        self.(names{i}) = arrange (table(i, :));
      endfor
      self.certified = logical (self.certified);
      self.status = arrange (status);
      self.reason = arrange (reason);
    endfunction

    function d = design (self, varargin)
      names = {"gamma", "s", "l0", "modulus_bits"};
      lengths = size (self.gamma, 1:4);
      [position{1:4}] = ind2sub (lengths, reshape (1:prod (lengths), lengths)(varargin{:}));
      pairs = {};
      for axis = find (isfield (self.lists, names))
        list = self.lists.(names{axis});
        pairs(end + (1:2)) = {names{axis}, list(position{axis})};
      endfor
      d = enctrack.design ({self.model}, pairs{:});
    endfunction

    function disp (self)
      printf ("  a sweep of %s points, not encrypted\n", sprintf ("x%d", size (self.status))(2:end));
      for name = unique (self.status(:))'
        printf ("  %8d %s\n", nnz (strcmp (self.status, name{1})), name{1});
      endfor
    endfunction

    function varargout = plot (self, varargin)
      maps = {log10(self.final_error), "log10 of the final error"
              self.settling_step, "settling step"
              self.minimum_modulus_bits, "certified bits of q"
              log2(self.peak_m) + 1, "bits that m needed"};
      if (any (isfinite (self.gap(:))))
        maps(5:6, :) = {log10(self.gap), "log10 of the largest gap to the plain loop"
                        log10(self.mean_gap), "log10 of the mean gap"};
      endif
      handle = enctrack.internal.make_figure (1100, 200 * rows (maps), @() draw_maps (self, maps), varargin{:});
      varargout = repmat ({handle}, 1, nargout);
    endfunction
  endmethods
endclassdef

function draw_maps (result, maps)
  tiers = rows (maps) / 2;
  for i = 1:rows (maps)
    bottom = (tiers - ceil (i / 2) + 0.17) / tiers;
    panel = axes ("position", [0.08 + 0.5 * mod(i - 1, 2), bottom, 0.38, 0.72 / tiers]);
    enctrack.internal.draw_map (panel, result, maps{i, :});
  endfor
endfunction
