classdef encrypted < handle
  ## C = enctrack.encrypted (K, "Ts", TS, "range", RANGE, KEY, VALUE, ...)
  ##
  ## Your controller K, run on ciphertexts under fresh keys.  K is a pid, tf or ss
  ## object, a gain, a struct of the controller's keys such as Kp and Ki, or a
  ## design from enctrack.design.  It reads r - y, unless
  ## "controller.input" says otherwise.  RANGE is the largest size of y and r.  A
  ## continuous K is sampled at TS by Tustin's rule, unless "method" is "zoh".
  ##
  ##   [u, status, cause] = c.step (y, r)     output, then update
  ##   [u, status, cause] = c.output (y, r)   changes no state
  ##   c.update ()                            makes the last output final
  ##   c.reset ()                             back to step 0, with u at rest
  ##   c.restart (), c.restart (u)            a new run from the last u, or from this one
  ##   c.retune (K, KEY, VALUE, ...)          the same with other gains, and fresh keys
  ##   c.manual (u)                           steps give this u, until a restart
  ##   c.track (u)                            the plant got this u in place of the last one
  ##
  ## A new run starts as if y, r and u had always had their present values, so a
  ## controller with an integrator takes over with no bump.  track lets
  ## anti-windup act on the difference, and needs limits or "anti_windup".
  ##
  ## The status is that of enctrack.Actuator.  The parts are c.design, c.sensor,
  ## c.reference, c.cloud and c.actuator.
  ##
  ## Example:
  ##   pkg load control
  ##   c = enctrack.encrypted (pid (2, 1, 0.1, 0.02), "Ts", 0.01, "range", 10);
  ##   u = c.step (0, 1)
  ##
  ## See also: enctrack.design, enctrack.deploy.

  properties (SetAccess = private)
    design, sensor, reference, cloud, actuator
  endproperties

  properties (Access = private)
    holder, id
    usual_count  # of the arguments of step, where u is in doubles; else 0
  endproperties

  methods
    function self = encrypted (varargin)
      d = design_of (struct (), "enctrack.encrypted", varargin{:});
      [id, sensor, reference, cloud, actuator] = __enctrack__ ("encrypted", d.id);
      holder = enctrack.internal.Handle (id);
      [self.design, self.holder, self.id] = deal (d, holder, id);
      self.usual_count = count_of (d);
      self.sensor = enctrack.Sensor ({sensor, holder});
      if (d.has_reference)
        self.reference = enctrack.Reference ({reference, holder});
      endif
      self.cloud = enctrack.Controller ({cloud, holder});
      self.actuator = enctrack.Actuator ({actuator, holder});
    endfunction

    function [u, status, cause] = output (self, varargin)
      [u, status, cause] = self.run (nargout, false, varargin{:});
    endfunction

    function update (self)
      __enctrack__ ("update", self.id);
    endfunction

    function [u, status, cause] = step (self, varargin)
      ## Each further call would cost as much as the encryption, so the usual case makes none.
      if (nargin != self.usual_count || ! all (cellfun ("isreal", varargin)))
        [u, status, cause] = self.run (nargout, true, varargin{:});
        return;
      endif
      [u, status, identifier, cause] = __enctrack__ ("encrypted_step", self.id, true, varargin{:});
      if (nargout < 2 && cause)
        enctrack.internal.raise_fault (status, identifier, cause);
      endif
    endfunction

    function reset (self)
      __enctrack__ ("reset", self.id);
    endfunction

    function restart (self, varargin)
      enctrack.internal.operate ("restart", self.id, varargin);
      report = self.design.report;
      if (isequal (report.integrators, 0) && isempty (report.bias))
        warning ("off", "backtrace", "local");
        warning ("enctrack:loop:bump", ["The controller has no integrator, so u goes to what the error ", ...
                                        "alone gives. For a constant that stays in u, use bias."]);
      endif
    endfunction

    function manual (self, varargin)
      enctrack.internal.operate ("manual", self.id, varargin);
    endfunction

    function track (self, varargin)
      enctrack.internal.operate ("track", self.id, varargin);
    endfunction

    function retune (self, varargin)
      d = design_of (self.design, "retune", varargin{:});
      __enctrack__ ("retune", self.id, d.id);
      [self.design, self.usual_count] = deal (d, count_of (d));
    endfunction

    function disp (self)
      report = self.design.report;
      printf ("  a controller under the cipher %s, with %d measured and %d driven signals\n",
              report.cipher, report.outputs, report.inputs);
    endfunction
  endmethods

  methods (Access = private)
    function [u, status, cause] = run (self, results, advance, varargin)
      if (numel (varargin) != 1 + isobject (self.reference))
        error ("enctrack:input:badValue", "This controller takes %s.",
               merge (isobject (self.reference), "y and r", "y alone"));
      endif
      signals = cellfun (@(signal) enctrack.internal.to_core (signal), varargin, "UniformOutput", false);
      [u, status, identifier, cause] = __enctrack__ ("encrypted_step", self.id, advance, signals{:});
      u = enctrack.internal.from_core (u);
      if (results < 2 && ! isempty (cause))
        enctrack.internal.raise_fault (status, identifier, cause);
      endif
    endfunction
  endmethods
endclassdef

function count = count_of (d)
  count = (2 + d.has_reference) * strcmp (d.report.arithmetic, "double");
endfunction

function d = design_of (model, caller, K, varargin)
  if (nargin < 3 || ! (isa (K, "lti") || isa (K, "enctrack.LoopDesign") || isa (K, "enctrack.Exact")
                       || isstruct (K) || (isnumeric (K) && ! isempty (K))))
    error ("enctrack:input:badValue", "%s takes a pid, tf or ss object, a gain, or a design.", caller);
  elseif (! isa (K, "enctrack.LoopDesign"))
    cleared = enctrack.internal.cleared_keys ("controller");
    d = enctrack.design (model, cleared{:}, "controller", K, varargin{:});
  elseif (nargin > 3)
    d = enctrack.design (K, varargin{:});
  else
    d = K;
  endif
endfunction
