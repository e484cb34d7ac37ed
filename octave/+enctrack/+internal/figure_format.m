function format = figure_format (file)
  ## How to write the picture that FILE's ending asks for, and the text that a whole one ends with.
  formats = cell2struct ({"png", "pngcairo size %d,%d", 1, "png", "IEND"
                          "pdf", "pdfcairo size %g,%g fontscale 0.75", 1 / 96, "pdf", "%%EOF"
                          "svg", "svg size %d,%d background 'white'", 1, "svg", "</svg>"
                          "eps", "epscairo size %g,%g fontscale 0.75", 1 / 96, "epsc", "%%EOF"},
                         {"name", "terminal", "scale", "device", "ending"}, 2);
  ending = "";
  if (ischar (file))
    [~, ~, ending] = fileparts (file);
  endif
  format = formats(strcmpi (ending, strcat (".", {formats.name})));
  if (isempty (format))
    error ("enctrack:input:badValue", "A figure's file name must end in .png, .pdf, .svg or .eps.");
  endif
endfunction
