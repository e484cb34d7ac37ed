classdef Channel < enctrack.internal.Block
  ## LINK = enctrack.Channel (D, "loss", P, "burst", B, "delay", N, "seed", I)
  ##
  ## A simulated link for one ciphertext wire of the design D.  It loses the share P
  ## of the frames, in runs of mean length B if that is given, and delays the others
  ## by N samples.  It also loses all of them during the design's network.outages.
  ## link.step (FRAME) returns what arrives, or an empty array.  It
  ## also has output, update and reset, as enctrack.Sensor does.
  ##
  ## The design needs max_outage, which is 8 by default for a model with "range".
  ##
  ## Example:
  ##   c = enctrack.encrypted (2, "range", 10);
  ##   link = enctrack.Channel (c.design, "loss", 0.1, "delay", 1);
  ##   [u, status] = c.actuator.step (link.step (c.cloud.step (c.sensor.step (0), c.reference.step (1))))

  methods
    function self = Channel (d, varargin)
      [options, unknown] = enctrack.internal.take_options (
        varargin, struct ("loss", 0, "burst", 0, "delay", 0, "seed", 0));
      if (nargin < 1 || ! isa (d, "enctrack.LoopDesign") || ! isempty (unknown))
        error ("enctrack:input:badValue",
               "enctrack.Channel takes a design, and then \"loss\", \"burst\", \"delay\" and \"seed\".");
      endif
      self.id = __enctrack__ ("Channel", d.id, struct2cell (options){:});
    endfunction

    function arrived = output (self, sent)
      arrived = __enctrack__ ("carry", self.id, enctrack.internal.to_core (sent));
    endfunction
  endmethods
endclassdef
