// Writes a help page for each block from the table of blocks, and compiles them into jar/.
folder = fullfile(ENCTRACK_ROOT, "help", "en_US");
mkdir(folder);
for row = enctrack_blocks()
    notes = [row.summary; ..
        "Inputs: " + strcat([row.inputs; ""], " ") + "Outputs: " + strcat(row.outputs, " ") + ..
        ". A port in brackets carries a ciphertext, as uint8."; ..
        "Dialog: " + strcat(row.fields(:, 1), "; ") + "."; ..
        "Describe the loop once, in the diagram''s context: " + ..
        "gamma = 1/4; loop = enctrack_loop(enctrack_example(""deadbeat""), ""gamma"", ""$gamma"");"];
    if row.name == "ET_ENCRYPTED" then
        notes($) = "It needs no context and no clock. Other keys are, for example, struct(""u_min"", -24, ""u_max"", 24).";
    elseif row.clocked then
        notes($ + 1) = "Connect its event input to a SampleCLK with the period loop.Ts.";
    end
    mputl(["<?xml version=""1.0"" encoding=""UTF-8""?>"; ..
        "<refentry xmlns=""http://docbook.org/ns/docbook"" xml:id=""" + row.name + """ xml:lang=""en"">"; ..
        "<refnamediv><refname>" + row.name + "</refname><refpurpose>" + row.title + "</refpurpose></refnamediv>"; ..
        "<refsection><title>Description</title>"; "<para>" + notes + "</para>"; "</refsection></refentry>"], ..
        fullfile(folder, row.name + ".xml"));
end
xmltojar(folder, "Encrypted control", "en_US");
