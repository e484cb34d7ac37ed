classdef LoopDesign < enctrack.internal.Handle
  ## The result of enctrack.design.  Displaying it prints the design report.
  ##
  ## Every field of the report is a property, in doubles, or [] where it does not
  ## apply: d.gamma, d.s, d.K, d.L, d.Gamma, d.V, d.modulus_bits, d.certified and
  ## the others in d.report.  d.exact has the numbers as enctrack.Exact values.
  ## d.save (FILE) writes a model file with every choice filled in, and
  ## d.export_controller (FILE) writes only what "enctrack serve" needs.
  ##
  ## Example:
  ##   d = enctrack.design (enctrack.example ("deadbeat"));
  ##   d.minimum_modulus_bits
  ##   d.exact.V

  properties (SetAccess = private)
    report = struct ();
    warnings = {};
  endproperties

  properties (SetAccess = private, Hidden = true)
    model = "";
    packed = struct ();
    text = "";
    has_reference = true;
  endproperties

  methods
    function self = LoopDesign (json)
      self.model = json;
      job = enctrack.internal.Handle (__enctrack__ ("start_design", json));
      enctrack.internal.await (@() __enctrack__ ("await_design", job.id));
      [report, packed, text, id, warnings, has_reference] = __enctrack__ ("finish_design", job.id);
      self.id = id;
      self.warnings = warnings;
      self.has_reference = has_reference;
      self.report = report;
      self.packed = packed;
      self.text = text;
    endfunction

    function save (self, file)
      __enctrack__ ("save_design", self.id, tilde_expand (file), false);
    endfunction

    function export_controller (self, file)
      __enctrack__ ("save_design", self.id, tilde_expand (file), true);
    endfunction

    function disp (self)
      puts (self.text);
    endfunction

    function varargout = subsref (self, index)
      name = index(1).subs;
      if (any (strcmp (name, {"save", "export_controller"})))
        feval (name, self, index(2).subs{:});
        varargout = {};
        return;
      elseif (! ischar (name))
        error ("enctrack:input:badValue", "A design has properties, such as d.gamma.");
      elseif (isfield (self.report, name))
        value = self.report.(name);
      elseif (strcmp (name, "exact"))
        value = structfun (@(x) enctrack.Exact (x), self.packed, "UniformOutput", false);
      else
        value = self.(name);
      endif
      varargout = {value};
      if (numel (index) > 1)
        varargout = {subsref(value, index(2:end))};
      endif
    endfunction
  endmethods
endclassdef

%!test
%! d = enctrack.design (enctrack.example ("deadbeat"));
%! assert ([d.minimum_modulus_bits, d.residual_bound, d.K(2, 2)], [14, 6822.5, -0.25]);
%! assert (cellstr (d.exact.V), {"15", "-155/2"; "0", "5/2"});
%! assert (! isempty (strfind (evalc ("d"), "6822.5")));
