// Compiles the macros of the folder that atoms.cmake has assembled into a library. A library has one
// function to a file, of the same name.
folder = fullfile(getenv("ENCTRACK_ATOMS"), "macros");
code = [];
for file = findfiles(folder, "*.sci")'
    code = [code; mgetl(fullfile(folder, file))];
    mdelete(fullfile(folder, file));
end
[starts, ends] = (grep(code, "/^function /", "r"), grep(code, "/^endfunction/", "r"));
for i = 1:length(starts)
    [first, last, whole, name] = regexp(code(starts(i)), "/([%\w]+)\(/", "o");
    mputl(code(starts(i):ends(i)), fullfile(folder, name + ".sci"));
end
genlib("enctracklib", folder, %t);
