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
        icon = fullfile(ENCTRACK_ROOT, "icons", convstr(part(row.name, 4:$)));
        style = struct("shape", "label", "image", "file://" + icon + ".svg", "displayedLabel", row.title, ..
            "noLabel", "0", "verticalLabelPosition", "bottom", "verticalAlign", "top", "fontSize", "11");
        palette = xcosPalAddBlock(palette, evstr(row.name + "(""define"")"), icon + ".png", style);
    end
    if ~xcosPalAdd(palette) then
        error("enctrack: Xcos did not take the palette.");
    end
    if isdir(fullfile(ENCTRACK_ROOT, "jar")) then
        add_help_chapter("Encrypted control", fullfile(ENCTRACK_ROOT, "jar"), %f);
    end
    enctrack_palette_added = %t;
endfunction
