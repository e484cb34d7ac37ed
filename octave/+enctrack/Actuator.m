classdef Actuator < enctrack.internal.Block
  ## ACT = enctrack.Actuator (D, KEYS.actuator)
  ##
  ## Decrypts the controller's ciphertext and restores the control input.
  ##
  ##   [u, status, cause] = act.step (c)    output, then update
  ##   [u, status, cause] = act.output (c)  changes no state
  ##   [u, status, cause] = act.miss ()     the step for a ciphertext that never came
  ##   run = act.share_run ()               for sens.join_run (run) and ref.join_run (run)
  ##
  ## Share the run before the first step and after each restart; with "resume",
  ## before every step.  restart, manual and track are those of enctrack.encrypted.
  ##
  ## u is an enctrack.Exact if the sensor was given one and the design computes
  ## exactly; otherwise it is a column of doubles.
  ##
  ## status is "ok", "saturated", "late", "manual", "fault" or "stopped".  A late u is
  ## that of an earlier step; with max_outage, pass [] if no frame came.  With the
  ## last two, u is the safe action that the model's on_fault names.  If you do not
  ## ask for the status, a fault is a warning and a stop is an error.
  ##
  ## Example:
  ##   d = enctrack.design (enctrack.example ("deadbeat"));
  ##   keys = enctrack.keygen (d);
  ##   sens = enctrack.Sensor (d, keys.encryptor);
  ##   ref = enctrack.Reference (d, keys.encryptor);
  ##   cloud = enctrack.Controller (d, keys.controller);
  ##   act = enctrack.Actuator (d, keys.actuator);
  ##   [u, status] = act.step (cloud.step (sens.step ([0; 0]), ref.step ([1; 0])))

  methods
    function self = Actuator (varargin)
      self.open (varargin{:});
    endfunction

    function [u, status, cause] = output (self, frame)
      [u, status, cause] = self.act (nargout, false, "actuate", enctrack.internal.to_core (frame));
    endfunction

    function [u, status, cause] = step (self, frame)
      if (isobject (frame))
        frame = enctrack.internal.to_core (frame);
      endif
      [u, status, identifier, cause] = __enctrack__ ("actuate_step", self.id, frame);
      if (iscell (u))
        u = enctrack.Exact (u);
      endif
      if (nargout < 2 && cause)
        enctrack.internal.raise_fault (status, identifier, cause);
      endif
    endfunction

    function [u, status, cause] = miss (self)
      [u, status, cause] = self.act (nargout, true, "miss");
    endfunction

    function run = share_run (self)
      run = __enctrack__ ("share_run", self.id);
    endfunction

    function restart (self, varargin)
      enctrack.internal.operate ("restart", self.id, varargin);
    endfunction

    function manual (self, varargin)
      enctrack.internal.operate ("manual", self.id, varargin);
    endfunction

    function track (self, varargin)
      enctrack.internal.operate ("track", self.id, varargin);
    endfunction

    function update (self, varargin)
      if (nargin > 1)
        [~, ~] = self.output (varargin{:});
      endif
      __enctrack__ ("update", self.id);
    endfunction
  endmethods

  methods (Access = private)
    function [u, status, cause] = act (self, results, advance, command, varargin)
      [u, status, identifier, cause] = __enctrack__ (command, self.id, varargin{:});
      u = enctrack.internal.from_core (u);
      if (advance)
        __enctrack__ ("update", self.id);
      endif
      if (results < 2 && ! isempty (cause))
        enctrack.internal.raise_fault (status, identifier, cause);
      endif
    endfunction
  endmethods
endclassdef
