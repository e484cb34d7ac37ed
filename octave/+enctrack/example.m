function file = example (name)
  ## FILE = enctrack.example (NAME)
  ##
  ## The path of a model file that comes with the toolbox: "paper", "deadbeat",
  ## "quadruple_tank", "batch_reactor" or "dc_motor".
  ##
  ## Example:
  ##   d = enctrack.design (enctrack.example ("deadbeat"));
  toolbox = fileparts (fileparts (canonicalize_file_name ([mfilename("fullpath") ".m"])));
  folder = fullfile (toolbox, "models");
  if (! isfolder (folder))
    folder = fullfile (fileparts (toolbox), "models");
  endif
  names = regexprep (readdir (folder)(endsWith (readdir (folder), ".json")), '\.json$', "");
  if (nargin < 1 || ! ischar (name) || ! any (strcmp (name, names)))
    error ("enctrack:input:badValue", "The examples are: %s.", strjoin (names', ", "));
  endif
  file = fullfile (folder, [name ".json"]);
endfunction

%!assert (isfile (enctrack.example ("paper")))
%!error <quadruple_tank> enctrack.example ("tank")
