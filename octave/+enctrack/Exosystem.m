classdef Exosystem < enctrack.internal.Block
  ## EXO = enctrack.Exosystem (D)
  ##
  ## The design's reference generator, from v0, with the model's set-points.
  ##
  ##   [v, r] = exo.output ()   the state, and the reference r = E v
  ##   exo.update ()            v = S v
  ##   [v, r] = exo.step ()     output, then update
  ##   exo.reset ()
  ##
  ## Example:
  ##   exo = enctrack.Exosystem (enctrack.design (enctrack.example ("deadbeat")));
  ##   v = exo.step ()

  methods
    function self = Exosystem (varargin)
      self.open (varargin{:});
    endfunction

    function [v, r] = output (self)
      [v, r] = __enctrack__ ("sample", self.id);
      v = enctrack.internal.from_core (v);
      r = enctrack.internal.from_core (r);
    endfunction

    function [v, r] = step (self)
      [v, r] = self.output ();
      self.update ();
    endfunction
  endmethods
endclassdef
