classdef Plant < enctrack.internal.Block
  ## PLANT = enctrack.Plant (D)
  ##
  ## The design's plant, from x0, with the model's noise and disturbances.  Its
  ## signals are enctrack.Exact values or doubles, as the model's arithmetic says.
  ##
  ##   [y, clean] = plant.output ()   the measurement, and y without noise
  ##   y = plant.output (u)           the same, for a plant with feedthrough
  ##   plant.update (u)               x = A x + B u
  ##   y = plant.step (u)             output, then update
  ##   plant.reset ()
  ##
  ## Example:
  ##   plant = enctrack.Plant (enctrack.design (enctrack.example ("deadbeat")));
  ##   plant.update ([1; 0]);
  ##   y = plant.output ()

  methods
    function self = Plant (varargin)
      self.open (varargin{:});
    endfunction

    function [y, clean] = output (self, u)
      if (nargin > 1)
        __enctrack__ ("set_input", self.id, enctrack.internal.to_core (u));
      endif
      [y, clean] = __enctrack__ ("sample", self.id);
      y = enctrack.internal.from_core (y);
      if (nargout > 1)
        clean = enctrack.internal.from_core (clean);
      endif
    endfunction

    function update (self, u)
      __enctrack__ ("drive", self.id, enctrack.internal.to_core (u));
    endfunction

    function y = step (self, u)
      y = self.output (u);
      self.update (u);
    endfunction
  endmethods
endclassdef
