classdef Exact
  ## X = enctrack.Exact (VALUE)
  ##
  ## A matrix of exact rationals.  The paper's forms need such signals to run for
  ## more than a few dozen steps.
  ##
  ## VALUE is text such as "1/3" or "[1 1/2; 0 2^-70]", or numbers.  A double
  ## means the short decimal or fraction that it prints as: 0.1 is 1/10.
  ##
  ## +, -, *, / by a scalar, ', ==, indexing and concatenation are exact, also with
  ## doubles on one side.  double, abs and norm give doubles, and cellstr gives
  ## the fractions as text.  To store one in an array of doubles, call double.
  ##
  ## Example:
  ##   x = [0.1 1; 0 0.1] * enctrack.Exact ("[1; -1/3]")
  ##   double (x)

  properties (Access = private)
    data = {"etx1 0 0"};
  endproperties

  methods
    function self = Exact (value)
      if (nargin > 0 && iscell (value))
        self.data = value;
      elseif (nargin > 0)
        self.data = __enctrack__ ("pack", enctrack.internal.typed (value));
      endif
    endfunction

    function data = packed (self)
      data = self.data;
    endfunction

    function x = double (self)
      x = __enctrack__ ("doubles", self.data);
    endfunction

    function texts = cellstr (self)
      texts = __enctrack__ ("fractions", self.data);
    endfunction

    function x = abs (self)
      x = abs (double (self));
    endfunction

    function x = norm (self, varargin)
      x = norm (double (self), varargin{:});
    endfunction

    function varargout = size (self, varargin)
      [varargout{1:max (nargout, 1)}] = size (double (self), varargin{:});
    endfunction

    function count = numel (self, varargin)
      count = numel (double (self));
    endfunction

    function last = end (self, position, count)
      last = merge (count == 1, numel (self), size (self, position));
    endfunction

    function c = plus (a, b)
      c = calculate (a, "+", b);
    endfunction

    function c = minus (a, b)
      c = calculate (a, "-", b);
    endfunction

    function c = uminus (a)
      c = calculate (0, "-", a);
    endfunction

    function c = mtimes (a, b)
      c = calculate (a, "*", b);
    endfunction

    function c = mrdivide (a, b)
      c = calculate (a, "/", b);
    endfunction

    function same = eq (a, b)
      same = strcmp (cellstr (a - b), "0");
    endfunction

    function differs = ne (a, b)
      differs = ! (a == b);
    endfunction

    function same = isequal (a, b)
      same = size_equal (double (a), double (b)) && all ((a == b)(:));
    endfunction

    function c = transpose (a)
      c = pick (a, positions (a)');
    endfunction

    function c = ctranspose (a)
      c = transpose (a);
    endfunction

    function c = vertcat (varargin)
      parts = varargin(cellfun (@(part) numel (part) > 0, varargin));
      heights = cellfun (@(part) size (part, 1), parts);
      spread = mat2cell (eye (sum (heights)), sum (heights), heights);
      c = enctrack.Exact (zeros (sum (heights), size (parts{1}, 2)));
      for i = 1:numel (parts)
        if (size (parts{i}, 2) != size (c, 2))
          error ("enctrack:input:badSize", "The parts to be joined differ in size.");
        endif
        c = c + full (spread{i}) * enctrack.Exact (parts{i});
      endfor
    endfunction

    function c = horzcat (varargin)
      turned = cellfun (@(part) part.', varargin, "UniformOutput", false);
      c = vertcat (turned{:}).';
    endfunction

    function c = subsref (self, index)
      if (numel (index) > 1 || ! strcmp (index.type, "()"))
        error ("enctrack:input:badValue", "An exact value takes one index in parentheses.");
      endif
      c = pick (self, subsref (positions (self), index));
    endfunction

    function disp (self)
      texts = cellstr (self);
      width = max ([0; cellfun(@numel, texts(:))]);
      for row = texts'
        printf ("%s\n", sprintf (sprintf ("   %%%ds", width), row{:}));
      endfor
    endfunction
  endmethods

  methods (Access = private)
    function c = calculate (a, operation, b)
      c = enctrack.Exact (__enctrack__ ("calculate", enctrack.internal.typed (a), operation,
                                        enctrack.internal.typed (b)));
    endfunction

    function indices = positions (self)
      indices = reshape (1:numel (self), size (self));
    endfunction

    function c = pick (self, indices)
      c = enctrack.Exact (__enctrack__ ("select", self.data, indices));
    endfunction
  endmethods
endclassdef

%!assert (cellstr ([0.1 1; 0 0.1] * enctrack.Exact ("[1; -1/3]")), {"-7/30"; "-1/30"})
%!assert (double ((enctrack.Exact ("2^-300") + 1 - 1) * enctrack.Exact ("2^300")), 1)
%!assert (cellstr (enctrack.Exact (single (0.1)) / 3), {"1/30"})
%!test
%! x = enctrack.Exact ([1, 2; 3, 1/3]);
%! y = [x(end, :); [0.5, 1]]';
%! assert (cellstr (-y), {"-3", "-1/2"; "-1/3", "-1"});
%! assert (x == [1, 2; 3, 0.333], logical ([1, 1; 1, 0]));
%!error id=enctrack:input:badSize enctrack.Exact ([1, 2]) * [1, 2]
%!error id=enctrack:input:badValue enctrack.Exact (NaN)
