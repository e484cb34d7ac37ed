// Loads the enctrack blocks into Scilab: exec("build/xcos/loader.sce", -1)
// In the editor's Scilab it also adds the palette and the help.
ENCTRACK_ROOT = fullpath(get_absolute_file_path("loader.sce"));
loadXcosLibs();
scicos_diagram();  // until this has run once, link() cannot find the simulator's symbols

if ~c_link("et_xcos_block") then
    link(fullfile(ENCTRACK_ROOT, "libenctrack_xcos.so"), ["et_xcos_block", "et_xcos_request"], "c");
end
enctrack_protection = funcprot(0);
for enctrack_file = findfiles(fullfile(ENCTRACK_ROOT, "macros"), "*.sci")'
    exec(fullfile(ENCTRACK_ROOT, "macros", enctrack_file), -1);
end
funcprot(enctrack_protection);
clear enctrack_protection enctrack_file

if getscilabmode() <> "NWNI" then
    // Without this, scopes stay blank on Mesa's software renderer. It must precede any figure.
    setenv("MESA_GL_VERSION_OVERRIDE", getenv("MESA_GL_VERSION_OVERRIDE", "3.0"));
    enctrack_palette();
end
