// Loads the enctrack blocks into Scilab: exec("build/xcos/loader.sce", -1)
ENCTRACK_ROOT = fullpath(get_absolute_file_path("loader.sce"));
loadXcosLibs();
if isfile(fullfile(ENCTRACK_ROOT, "macros", "lib")) then
    // ATOMS runs this inside a function, which only libraries outlive.
    enctracklib = lib(fullfile(ENCTRACK_ROOT, "macros"));
else
    enctrack_protection = funcprot(0);
    for enctrack_file = findfiles(fullfile(ENCTRACK_ROOT, "macros"), "*.sci")'
        exec(fullfile(ENCTRACK_ROOT, "macros", enctrack_file), -1);
    end
    funcprot(enctrack_protection);
    clear enctrack_protection enctrack_file
end
enctrack_start(ENCTRACK_ROOT);
