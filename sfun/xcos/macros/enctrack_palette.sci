function enctrack_palette()
    // Adds the palette and the help, once.
    global enctrack_palette_added
    if enctrack_palette_added == %t then
        return;
    end
    // Debian's Xcos does not load this itself, and xcosPalAdd fails without it.
    libraries = "/usr/lib/" + [""; findfiles("/usr/lib", "*-linux-gnu*")] + "/scilab/libscitypes-java.so";
    for library = libraries(isfile(libraries))'
        system_class = jimport("java.lang.System", %f);
        system_class.load(library);
    end
    palette = xcosPal("Encrypted control");
    for row = enctrack_blocks()
        icon = fullfile(enctrack_root(), "icons", convstr(part(row.name, 4:$)));
        style = struct("shape", "label", "image", "file://" + icon + ".svg", "displayedLabel", row.title, ..
            "noLabel", "0", "verticalLabelPosition", "bottom", "verticalAlign", "top", "fontSize", "11");
        palette = xcosPalAddBlock(palette, evstr(row.name + "(""define"")"), icon + ".png", style);
    end
    if ~xcosPalAdd(palette) then
        error("enctrack: Xcos did not take the palette.");
    end
    if isdir(fullfile(enctrack_root(), "jar")) then
        add_help_chapter("Encrypted control", fullfile(enctrack_root(), "jar"), %f);
    end
    enctrack_palette_added = %t;
endfunction

function root = enctrack_root()
    // The toolbox's folder, which has its models.
    global enctrack_folder
    root = enctrack_folder;
endfunction

function enctrack_start(root)
    // Links the blocks. In the editor's Scilab it also adds the palette and the help.
    global enctrack_folder
    enctrack_folder = root;
    scicos_diagram();  // until this has run once, link() cannot find the simulator's symbols
    if ~c_link("et_xcos_block") then
        link(fullfile(root, "libenctrack_xcos.so"), ["et_xcos_block", "et_xcos_request"], "c");
    end
    if getscilabmode() <> "NWNI" then
        // Without this, scopes stay blank on Mesa's software renderer. It must precede any figure.
        setenv("MESA_GL_VERSION_OVERRIDE", getenv("MESA_GL_VERSION_OVERRIDE", "3.0"));
        enctrack_palette();
    end
endfunction
