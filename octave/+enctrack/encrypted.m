classdef encrypted < handle
  ## C = enctrack.encrypted (K, "Ts", TS, "range", RANGE, KEY, VALUE, ...)
  ##
  ## Your controller K, run on ciphertexts under fresh keys.  K is a pid, tf or ss
  ## object, a gain, or a design from enctrack.design.  It reads r - y, unless
  ## "controller.input" says otherwise.  RANGE is the largest size of y and r.  A
  ## continuous K is sampled at TS by Tustin's rule, unless "method" is "zoh".
  ##
  ##   [u, status, cause] = c.step (y, r)     output, then update
  ##   [u, status, cause] = c.output (y, r)   changes no state
  ##   c.update (), c.reset ()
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

  methods
    function self = encrypted (K, varargin)
      if (nargin < 1 || ! (isa (K, "lti") || isa (K, "enctrack.LoopDesign") || isa (K, "enctrack.Exact")
                           || (isnumeric (K) && ! isempty (K))))
        error ("enctrack:input:badValue",
               "enctrack.encrypted takes a pid, tf or ss object, a gain, or a design.");
      elseif (! isa (K, "enctrack.LoopDesign"))
        d = enctrack.design (struct (), "controller", K, varargin{:});
      elseif (nargin > 1)
        d = enctrack.design (K, varargin{:});
      else
        d = K;
      endif
      keys = enctrack.keygen (d);
      self.design = d;
      self.sensor = enctrack.Sensor (d, keys.encryptor);
      if (d.has_reference)
        self.reference = enctrack.Reference (d, keys.encryptor);
      endif
      self.cloud = enctrack.Controller (d, keys.controller);
      self.actuator = enctrack.Actuator (d, keys.actuator);
    endfunction

    function varargout = output (self, varargin)
      [varargout{1:max (nargout, 1)}] = self.actuator.output (self.control (varargin{:}));
    endfunction

    function update (self)
      self.actuator.update ();
      self.update_upstream ();
    endfunction

    function varargout = step (self, varargin)
      frame = self.control (varargin{:});
      self.update_upstream ();
      [varargout{1:max (nargout, 1)}] = self.actuator.step (frame);
    endfunction

    function reset (self)
      for block = {self.sensor, self.reference, self.cloud, self.actuator}
        if (isobject (block{1}))
          block{1}.reset ();
        endif
      endfor
    endfunction

    function disp (self)
      report = self.design.report;
      printf ("  a controller under the cipher %s, with %d measured and %d driven signals\n",
              report.cipher, report.outputs, report.inputs);
    endfunction
  endmethods

  methods (Access = private)
    ## No block has advanced yet, so a refused sample leaves the loop as it was.
    function frame = control (self, y, r)
      if (nargin != 2 + isobject (self.reference))
        error ("enctrack:input:badValue", "This controller takes %s.",
               merge (isobject (self.reference), "y and r", "y alone"));
      endif
      wanted = [];
      if (nargin > 2)
        wanted = self.reference.output (r);
      endif
      frame = self.cloud.output (self.sensor.output (y), wanted);
    endfunction

    function update_upstream (self)
      self.cloud.update ();
      self.sensor.update ();
      if (isobject (self.reference))
        self.reference.update ();
      endif
    endfunction
  endmethods
endclassdef
