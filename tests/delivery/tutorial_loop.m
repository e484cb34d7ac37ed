## The first two pieces of the tutorial, for an installed toolbox.
page = fileread (fullfile (fileparts (mfilename ("fullpath")), "..", "..", "docs", "tutorial.md"));
pieces = regexp (page, '```octave\n(.*?)```', "tokens");
eval ([pieces{1}{1}, pieces{2}{1}]);
printf ("the tutorial ran under %s\n", c.design.cipher);
