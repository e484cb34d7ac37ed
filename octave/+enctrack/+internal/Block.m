classdef Block < enctrack.internal.Handle
  ## What the blocks share. A subclass supplies output.

  properties (Access = private)
    holder  # keeps alive the whole controller that this block is a part of
  endproperties

  methods
    function open (self, design, varargin)
      if (nargin == 2 && iscell (design))
        [self.id, self.holder] = design{:};
        return;
      endif
      name = strrep (class (self), "enctrack.", "");
      keyed = ! any (strcmp (name, {"Plant", "Exosystem"}));
      if (nargin != 2 + keyed || ! isa (design, "enctrack.LoopDesign")
          || (keyed && ! isa (varargin{1}, "enctrack.Key")))
        error ("enctrack:input:badValue", "%s takes a design from enctrack.design%s.",
               class (self), merge (keyed, " and one key from enctrack.keygen", ""));
      endif
      ids = cellfun (@(key) key.id, varargin, "UniformOutput", false);
      self.id = __enctrack__ (name, design.id, ids{:});
    endfunction

    function update (self, varargin)
      if (nargin > 1)
        [~] = self.output (varargin{:});
      endif
      __enctrack__ ("update", self.id);
    endfunction

    function result = step (self, varargin)
      result = self.output (varargin{:});
      __enctrack__ ("update", self.id);
    endfunction

    function reset (self)
      __enctrack__ ("reset", self.id);
    endfunction

    function disp (self)
      printf ("  %s block\n", class (self));
    endfunction
  endmethods
endclassdef
