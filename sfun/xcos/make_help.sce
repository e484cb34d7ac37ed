// Writes a help page for each block, from the table of blocks and the texts below, and compiles them into jar/.
loop = "The name of a variable that enctrack_loop made in the context (Simulation, Set Context). All blocks of one loop name the same variable.";
context = "loop = enctrack_loop(struct(""controller"", syslin(""c"", 2 + 2 / %s), ""range"", 10), ""Ts"", 0.01);";
exact = "loop = enctrack_loop(enctrack_example(""paper""));";

// For each block: what each field of its dialog means, a context for it, and a diagram that has it.
pages = struct( ..
    "ET_SENSOR", list(loop, context, "lossy_link"), ..
    "ET_REFERENCE", list(loop, context, "lossy_link"), ..
    "ET_CONTROLLER", list(loop, context, "lossy_link"), ..
    "ET_ACTUATOR", list([loop; "With 1, an actuator that has stopped ends the simulation with its message. With 0, it keeps giving its safe action."], ..
        context, "cheating_cloud"), ..
    "ET_PLANT", list(loop, exact, "paper"), ..
    "ET_EXOSYSTEM", list(loop, exact, "paper"), ..
    "ET_PROBE", list(["The length of the signal. For a ciphertext, how many of its bytes to show, each from 0 to 255: they are what the cloud sees."; ..
        "With 1, it has a second input, which it subtracts before it rounds. A ciphertext needs 0."], exact, "cloud_view"), ..
    "ET_REMOTE", list([loop; "Where enctrack serve listens, in quotes."; "How long it waits for each result. After that the actuator is late, or takes its safe action."], ..
        "loop = enctrack_loop(""model.json"", ""keys"", ""keys"");  // after: enctrack keygen model.json --out keys", "lossy_link"), ..
    "ET_CHANNEL", list([loop; "The chance that a frame is lost, from 0 to 1."; "How many samples each frame takes."; ..
        "A whole number. The same seed loses the same frames."; "The mean number of frames that are lost in a row."], context, "lossy_link"), ..
    "ET_ENCRYPTED", list(["Three numbers, such as 2, 1, 0.1, are the gains of the stock PID block, and a fourth is the time constant of a filter on the derivative. " + ..
        "A fraction such as (2 * s + 1) / s is read as in CLR. A syslin may be continuous or discrete. The controller acts on r - y."; ..
        "The sample time, in seconds. The block has its own clock."; "A larger y, r or error stops the simulation with a message."; ..
        "Any key of a model, such as struct(""u_min"", -24, ""u_max"", 24, ""verify"", %t)."; ..
        "With 1, it has two more inputs. While the first is not zero, u is the second. It hands back with no bump."; ..
        "With 1, it takes the error in the place of y and r, as the stock PID block does."], "// It needs no context.", "pid"));

function text = escaped(text)
    text = strsubst(strsubst(text, "&", "&amp;"), "<", "&lt;");
endfunction

function lines = section(title, content)
    lines = ["<refsection><title>" + title + "</title>"; content; "</refsection>"];
endfunction

folder = fullfile(enctrack_root(), "help", "en_US");
mkdir(folder);
for row = enctrack_blocks()
    [meanings, example, diagram] = pages(row.name)(1:3);
    notes = [row.summary; "Inputs: " + strcat([row.inputs; "none"](1:max(size(row.inputs, "*"), 1)), ", ") + ". Outputs: " + strcat(row.outputs, ", ") + ..
        ". A port in brackets carries a ciphertext, which is an encrypted signal, as uint8."];
    if row.clocked then
        notes($ + 1) = "Connect its event input to a SampleCLK with the period loop.Ts.";
    end
    fields = "<varlistentry><term>" + escaped(row.fields(:, 1)) + "</term><listitem><para>" + escaped(meanings) + ..
        " Default: <literal>" + escaped(row.fields(:, 2)) + "</literal></para></listitem></varlistentry>";
    mputl(["<?xml version=""1.0"" encoding=""UTF-8""?>"; ..
        "<refentry xmlns=""http://docbook.org/ns/docbook"" xml:id=""" + row.name + """ xml:lang=""en"">"; ..
        "<refnamediv><refname>" + row.name + "</refname><refpurpose>" + row.title + "</refpurpose></refnamediv>"; ..
        section("Description", "<para>" + escaped(notes) + "</para>"); ..
        section("Parameters", ["<variablelist>"; fields; "</variablelist>"]); ..
        section("Example", ["<para>In the context:</para><programlisting>" + escaped(example) + "</programlisting>"; ..
            "<para>A diagram to start from:</para><programlisting role=""example"">" + ..
            "xcos(enctrack_root() + ""/models/" + diagram + ".zcos"")</programlisting>"]); ..
        "</refentry>"], fullfile(folder, row.name + ".xml"));
end
xmltojar(folder, "Encrypted control", "en_US");
